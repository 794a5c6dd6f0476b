use super::ConnInfo;

fn read(text: &str, variables: &[(&str, &str)]) -> Result<String, String> {
    let variable = |name: &str| variables.iter().find(|it| it.0 == name).map(|it| it.1.to_owned());
    let info = ConnInfo::read(text, variable).map_err(|error| error.to_string())?;
    let pairs: Vec<_> =
        info.0.iter().map(|(keyword, value)| format!("{keyword}={value}")).collect();
    Ok(pairs.join(" "))
}

#[test]
fn urls_and_pairs_are_read_as_libpq_reads_them() {
    for (text, expected) in [
        ("postgres://", ""),
        ("postgresql:///shop", "dbname=shop"),
        ("postgres://a:b%40c@db:1/my%20shop", "dbname=my shop host=db password=b@c port=1 user=a"),
        ("postgres://[::1]:1,db/shop", "dbname=shop host=::1,db port=1,"),
        ("postgres://%2Frun%2Fpg/shop", "dbname=shop host=/run/pg"),
        ("postgres://db/shop?host=other&user=a@b", "dbname=shop host=other user=a@b"),
        ("postgres://db?ssl=true&", "host=db sslmode=require"),
        ("postgres://a:p@s/s?w@db?port=1", "host=db password=p@s/s?w port=1 user=a"),
        ("postgres://a:p/s?w@db?port=1", "host=db password=p/s?w port=1 user=a"),
        (" host = db  dbname='my \\'shop\\''port=1", "dbname=my 'shop' host=db port=1"),
        ("password=a://b\\ c user=''", "password=a://b c user="),
    ] {
        assert_eq!(read(text, &[]).as_deref(), Ok(expected), "{text}");
    }
}

#[test]
fn variables_fill_in_what_the_string_leaves_out() {
    let variables = [("PGHOST", "far"), ("PGPORT", "1"), ("PGSSLMODE", "require"), ("PGUSER", "")];
    assert_eq!(read("postgres://", &variables).unwrap(), "host=far port=1 sslmode=require");
    let given = read("postgres://a,b?sslmode=disable", &variables).unwrap();
    assert_eq!(given, "host=a,b port=1 sslmode=disable");
}

#[test]
fn what_is_not_supported_is_refused_by_name_and_no_value_is_repeated() {
    for (text, variables, words) in [
        ("postgres://a:hunter2@db?sslcrl=hunter2", &[][..], "sslcrl is not supported"),
        ("host=db service=hunter2", &[], "service is not supported"),
        ("host=db", &[("PGSERVICE", "hunter2")], "PGSERVICE is not supported"),
        ("host=db password=two hunter2 user=a", &[], "no name"),
        ("host=db password='hunter2", &[], "not closed"),
        ("postgres://db?hunter2", &[], "keyword=value"),
    ] {
        let refusal = read(text, variables).unwrap_err();
        assert!(refusal.contains(words) && !refusal.contains("hunter2"), "{refusal}");
    }
}
