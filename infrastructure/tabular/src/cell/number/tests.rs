use super::DecimalMark::{Comma, Point};
use super::*;

#[test]
fn every_spelling_of_a_value_gives_one_plain_number() {
    for (text, mark, plain) in [
        ("1,234.50", Point, "1234.5"),
        ("1.234,50", Comma, "1234.5"),
        ("1 234,50 €", Comma, "1234.5"),
        ("CHF 1'234.50", Point, "1234.5"),
        ("$1,234.50 USD", Point, "1234.5"),
        ("Rs.12,34,567", Point, "1234567"),
        ("-$5.00", Point, "-5"),
        ("$(5.10)", Point, "-5.1"),
        ("5,10-", Comma, "-5.1"),
        ("−0.0", Point, "0"),
        (".5", Point, "0.5"),
        ("007", Comma, "7"),
        ("2.4855E+10", Point, "24855000000"),
        ("5e-3", Point, "0.005"),
        ("12.5%", Point, "12.5"),
        ("AU $3,000.00", Point, "3000"),
        ("$ -", Point, "0"),
        ("-   €", Comma, "0"),
    ] {
        assert_eq!(
            Number::parse(text).and_then(|number| number.plain(mark)).as_deref(),
            Some(plain),
            "{text}"
        );
    }
}

#[test]
fn near_numbers_are_not_numbers() {
    for text in [
        "", "two", "12 pcs", "1.5k", "1,23,4", "1.2.3", "12 34", "--5", "(5", "12,-", "1e99",
        "3-4", "1/2",
    ] {
        let read =
            DecimalMark::BOTH.map(|mark| Number::parse(text).and_then(|number| number.plain(mark)));
        assert_eq!(read, [None, None], "{text}");
    }
}

#[test]
fn only_a_mark_before_exactly_three_digits_is_ambiguous() {
    let clue = |text| Number::parse(text).unwrap().clue();
    assert_eq!([clue("1,234"), clue("12.000")], [Clue::Ambiguous; 2]);
    assert_eq!([clue("0.125"), clue("1234.567"), clue("1,234,567")], [Clue::Proves(Point); 3]);
    assert_eq!([clue("9,5"), clue("1.234.567")], [Clue::Proves(Comma); 2]);
    assert_eq!(clue("1 234"), Clue::Neutral);
}
