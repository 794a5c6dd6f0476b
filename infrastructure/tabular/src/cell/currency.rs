//! Currency signs beside an amount.

/// Each sign, with the currencies that are written with it.
const SIGNS: &[(&str, &str)] = &[
    (
        "$",
        "USD CAD AUD NZD SGD HKD TWD MXN ARS CLP COP UYU DOP CUP BRL BSD BBD BZD BMD \
         BND FJD GYD JMD KYD LRD NAD SBD SRD TTD XCD CVE MOP NIO TOP WST",
    ),
    ("US$", "USD"),
    ("C$", "CAD NIO"),
    ("CA$", "CAD"),
    ("A$", "AUD"),
    ("AU$", "AUD"),
    ("NZ$", "NZD"),
    ("S$", "SGD"),
    ("SG$", "SGD"),
    ("HK$", "HKD"),
    ("NT$", "TWD"),
    ("MX$", "MXN"),
    ("R$", "BRL"),
    ("€", "EUR"),
    ("£", "GBP EGP FKP GIP LBP SDG SHP SSP SYP"),
    ("E£", "EGP"),
    ("¥", "JPY CNY"),
    ("JP¥", "JPY"),
    ("CN¥", "CNY"),
    ("￥", "JPY CNY"),
    ("円", "JPY"),
    ("元", "CNY TWD"),
    ("₩", "KRW KPW"),
    ("₹", "INR"),
    ("Rs", "INR PKR LKR NPR MUR"),
    ("₽", "RUB"),
    ("₺", "TRY"),
    ("₪", "ILS"),
    ("₫", "VND"),
    ("₴", "UAH"),
    ("₦", "NGN"),
    ("₱", "PHP"),
    ("฿", "THB"),
    ("zł", "PLN"),
    ("Kč", "CZK"),
    ("Ft", "HUF"),
    ("lei", "RON MDL"),
    ("kr", "SEK NOK DKK ISK"),
    ("Fr", "CHF"),
    ("R", "ZAR"),
    ("RM", "MYR"),
    ("Rp", "IDR"),
];

/// Whether this is a currency's sign, or has the form of its code.
pub(crate) fn is_sign(text: &str) -> bool {
    (text.len() == 3 && text.bytes().all(|byte| byte.is_ascii_uppercase()))
        || currencies(text).is_some()
}

/// Whether an amount written with `sign` can be in the currency with this ISO 4217 code.
pub(crate) fn fits(sign: &str, code: &str) -> bool {
    currencies(sign).unwrap_or(sign).split(' ').any(|known| known.eq_ignore_ascii_case(code))
}

fn currencies(sign: &str) -> Option<&'static str> {
    let sign = sign.strip_suffix('.').unwrap_or(sign);
    // Some write `AU $` for `AU$`.
    let spells = |known: &str| known.chars().eq(sign.chars().filter(|&c| c != ' '));
    SIGNS.iter().find(|(known, _)| spells(known)).map(|(_, codes)| *codes)
}

/// Whether the currency with this code has no minor unit, as the yen.
pub(crate) fn is_whole(code: &str) -> bool {
    let currency = iso_currency::Currency::from_code(&code.to_ascii_uppercase());
    currency.is_some_and(|currency| currency.exponent() == Some(0))
}
