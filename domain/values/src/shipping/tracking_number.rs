use ladework_model::{Dice, Violation, value};

/// A carrier's number for a parcel, without spaces and in upper case.
///
/// # Examples
///
/// ```
/// use ladework_values::TrackingNumber;
///
/// assert_eq!(TrackingNumber::new("1z 999 aa1 01 2345 6784")?.as_str(), "1Z999AA10123456784");
/// assert!(TrackingNumber::new("9.40011E+21").is_err());
/// # Ok::<(), ladework_model::Violations>(())
/// ```
///
/// [`Carrier::verify`](crate::Carrier::verify) tests its check digit.
#[value(
    ordered, normalize(remove_spaces, uppercase), chars = 1..=64, check = Self::is_intact,
    example = "1Z999AA10123456784", generate = any_number
)]
pub struct TrackingNumber(String);

impl TrackingNumber {
    fn is_intact(&self) -> Result<(), Violation> {
        if is_scientific(self.as_str()) {
            let message = "has been turned into scientific notation by a spreadsheet, and its \
                digits are lost; format the column as text and enter the number again";
            return Err(Violation::new("mangled_by_spreadsheet", message));
        }
        super::printable(self.as_str())
    }
}

/// `9.40011E+21`, `9,4E21` or `1E+15`. With neither point nor sign, `1234E56` may be a real number.
fn is_scientific(text: &str) -> bool {
    let Some((number, exponent)) = text.split_once('E') else { return false };
    let is_digits = |part: &str| !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_digit());
    let unsigned = exponent.strip_prefix('+');
    is_digits(unsigned.unwrap_or(exponent))
        && match number.split_once(['.', ',']) {
            Some((whole, fraction)) => is_digits(whole) && is_digits(fraction),
            None => is_digits(number) && unsigned.is_some(),
        }
}

fn any_number(dice: &mut Dice) -> String {
    dice.text("0123456789ABCDEJZ-", 1..=34)
}
