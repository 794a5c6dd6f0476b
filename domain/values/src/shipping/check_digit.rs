/// A way to compute the last character of a tracking number from the ones before it.
#[derive(Debug, Clone, Copy)]
pub(super) enum CheckDigit {
    /// GS1: weights 3 and 1 in turn from the right, made up to a multiple of 10.
    Gs1,
    /// Weights 1 and 2 in turn from the left, made up to a multiple of 10. Letters count as
    /// digits: A is 2, B is 3, and I starts again at 0.
    OneTwo,
    /// Luhn: every other digit from the right is doubled and its digits added.
    Luhn,
    /// The remainder of the whole serial number divided by 7.
    Mod7,
    /// Weights 1, 3 and 7 in turn from the right, modulo 11, where 10 is written 0.
    Mod11,
    /// The Universal Postal Union's S10.
    S10,
    /// ISO 7064 MOD 37,36, whose result may be a letter.
    Mod37_36,
}

impl CheckDigit {
    /// Whether `check` is right for `serial`, which holds only ASCII digits and capitals.
    pub(super) fn fits(self, serial: &[u8], check: u8) -> bool {
        value(check) == self.of(serial)
    }

    fn of(self, serial: &[u8]) -> u32 {
        let values = serial.iter().copied().map(value);
        match self {
            Self::Gs1 => up_to_ten(weighted(values.rev(), &[3, 1])),
            Self::OneTwo => {
                let digits = values.map(|value| if value < 10 { value } else { (value + 2) % 10 });
                up_to_ten(weighted(digits, &[1, 2]))
            }
            Self::Luhn => {
                let products = values.rev().zip([2, 1].iter().cycle()).map(|(d, w)| d * w);
                up_to_ten(products.map(|product| product / 10 + product % 10).sum())
            }
            Self::Mod7 => values.fold(0, |rest, digit| (rest * 10 + digit) % 7),
            Self::Mod11 => weighted(values.rev(), &[1, 3, 7]) % 11 % 10,
            Self::S10 => match weighted(values, &[8, 6, 4, 2, 3, 5, 9, 7]) % 11 {
                0 => 5,
                1 => 0,
                rest => 11 - rest,
            },
            Self::Mod37_36 => {
                let state = values.fold(36, |state, value| ((state + value - 1) % 36 + 1) * 2 % 37);
                (37 - state) % 36
            }
        }
    }
}

fn value(character: u8) -> u32 {
    char::from(character).to_digit(36).unwrap_or(0)
}

fn weighted(digits: impl Iterator<Item = u32>, weights: &[u32]) -> u32 {
    digits.zip(weights.iter().cycle()).map(|(digit, weight)| digit * weight).sum()
}

fn up_to_ten(sum: u32) -> u32 {
    (10 - sum % 10) % 10
}
