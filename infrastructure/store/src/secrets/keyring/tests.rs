use super::*;

const ONES: &str = "AQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQE=";
const TWOS: &str = "AgICAgICAgICAgICAgICAgICAgICAgICAgICAgICAgI=";

fn keyring(id: &str, key: &str) -> Keyring {
    format!("{id}:{key}").parse().unwrap()
}

#[test]
fn sealing_one_secret_twice_gives_two_texts_that_both_open() {
    let keys = keyring("a", ONES);
    let (first, second) = (keys.seal("İ 123").unwrap(), keys.seal("İ 123").unwrap());
    assert_ne!(first, second);
    assert_eq!([keys.open(&first).unwrap(), keys.open(&second).unwrap()], ["İ 123"; 2]);
}

#[test]
fn a_missing_key_and_a_wrong_key_are_told_apart() {
    let sealed = keyring("a", ONES).seal("secret").unwrap();
    let opening = |keys: Keyring| keys.open(&sealed).unwrap_err().to_string();
    assert!(opening(Keyring::default()).contains("key a, which is missing"));
    assert!(opening(keyring("a", TWOS)).contains("the key is wrong"));
    assert!(Keyring::default().seal("secret").unwrap_err().to_string().contains("LADEWORK_KEYS"));
}

#[test]
fn a_sealed_value_opens_only_in_its_own_place() {
    let keys = keyring("a", ONES);
    let place = |table, key, position, column| Place::Column { table, key, position, column };
    let own = place("t", "k", None, "c");
    let sealed = keys.seal_for(own, "secret").unwrap();
    assert_eq!(keys.open_for(own, &sealed).unwrap(), "secret");
    for other in [
        Place::Message,
        place("u", "k", None, "c"),
        place("t", "l", None, "c"),
        place("t", "k", Some(0), "c"),
        place("t", "k", None, "d"),
        place("tk", "", None, "c"),
    ] {
        assert!(keys.open_for(other, &sealed).is_err(), "opened in {other:?}");
    }
}

#[test]
fn text_that_was_never_sealed_is_refused_without_being_quoted() {
    for text in ["", "DE123456789", "a:DE123456789", "DE123456789:x y"] {
        let error = keyring("a", ONES).open(text).unwrap_err().to_string();
        assert!(error.contains("not in the sealed form") && !error.contains("DE123"), "{error}");
    }
}

#[test]
fn a_malformed_key_is_named_by_its_number_and_never_shown() {
    for (second, problem) in [
        (TWOS.to_owned(), "has no id"),
        (format!("b c:{TWOS}"), "needs an id"),
        (format!("a:{TWOS}"), "has the id of an earlier one"),
        (format!("b:{TWOS}!"), "is not base64"),
        ("b:AgICAgIC".to_owned(), "is not 32 bytes long"),
    ] {
        let error = format!("a:{ONES},{second}").parse::<Keyring>().unwrap_err().to_string();
        assert!(error.contains(&format!("key 2 {problem}")) && !error.contains("AgIC"), "{error}");
    }
}

#[test]
fn a_key_file_may_have_comments_and_any_line_ending_up_to_its_size_limit() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("keys");
    assert!(Keyring::from_file(&path).unwrap_err().to_string().contains("cannot read"));

    std::fs::write(&path, format!("\u{feff}# new, then old\r\nb:{TWOS}\r\n\na:{ONES}\n")).unwrap();
    let keys = Keyring::from_file(&path).unwrap();
    assert_eq!(format!("{keys:?}"), r#"Keyring { ids: ["b", "a"] }"#);

    std::fs::write(&path, "#".repeat(key_file::MAX_FILE_BYTES + 1)).unwrap();
    assert!(Keyring::from_file(&path).unwrap_err().to_string().contains("64 KiB"));
}

#[test]
fn a_key_file_reads_the_same_in_any_usual_encoding() {
    let text = format!("# clé 上\ra:{ONES}\r\n");
    let utf16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    let files: [Vec<u8>; 4] = [
        utf16(&format!("\u{feff}{text}"), u16::to_le_bytes),
        utf16(&format!("\u{feff}{text}"), u16::to_be_bytes),
        utf16(&text, u16::to_le_bytes),
        [b"# cl\xe9\na:", ONES.as_bytes()].concat(),
    ];
    let sealed = keyring("a", ONES).seal("secret").unwrap();
    for bytes in files {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, bytes).unwrap();
        assert_eq!(Keyring::from_file(&file).unwrap().open(&sealed).unwrap(), "secret");
    }
}
