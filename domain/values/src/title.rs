use ladework_model::value;

/// A title in sentence case: a capital, then small letters.
///
/// # Examples
///
/// ```
/// use ladework_values::Title;
///
/// assert_eq!(Title::new("  ÉCLAIRS  au Chocolat ")?.as_str(), "Éclairs au chocolat");
/// assert_eq!(Title::new("¿qué tal?")?.as_str(), "¿Qué tal?");
/// # Ok::<(), ladework_model::Violations>(())
/// ```
#[value(
    ordered, normalize(collapse_spaces, self::sentence_case), chars = 1..=255,
    example = "Queso de cabra"
)]
pub struct Title(String);

fn sentence_case(text: &mut String) {
    let Some((start, first)) = text.char_indices().find(|(_, c)| c.is_alphanumeric()) else {
        return;
    };
    // Lowered together with the first letter, because a sigma's form depends on what precedes it.
    let lowered = text[start..].to_lowercase();
    text.truncate(start);
    text.push(capital(first));
    text.extend(lowered.chars().skip(first.to_lowercase().len()));
}

/// The form that `letter` has at the start of a sentence, which is not always its upper case.
fn capital(letter: char) -> char {
    match letter {
        'Ǆ'..='ǆ' => 'ǅ',
        'Ǉ'..='ǉ' => 'ǈ',
        'Ǌ'..='ǌ' => 'ǋ',
        'Ǳ'..='ǳ' => 'ǲ',
        // Georgian has capitals, but only for words written wholly in them.
        'ა'..='ჿ' => letter,
        'Ა'..='Ჿ' => letter.to_lowercase().next().unwrap_or(letter),
        // ß and ﬁ have no capital of one letter.
        _ if letter.to_uppercase().len() > 1 => letter,
        _ => letter.to_uppercase().next().unwrap_or(letter),
    }
}
