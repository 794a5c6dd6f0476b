//! Choices for a type's own generator.

/// A supply of choices, for a type whose rules random input would seldom meet.
///
/// A generator takes `&mut Dice` and returns the stored form of a value. It needs no feature, so it
/// can sit next to the type. A property test supplies the throws, and shrinks a failure by making
/// them smaller.
///
/// ```
/// # use ladework_model::Dice;
/// fn any_email(dice: &mut Dice) -> String {
///     format!("{}@example.{}", dice.text("abc123", 1..=8), dice.pick(&["com", "org"]))
/// }
/// assert_eq!(any_email(&mut Dice::new(vec![])), "a@example.com");
/// ```
#[derive(Clone, Debug)]
pub struct Dice {
    throws: Vec<u64>,
    next: usize,
}

impl Dice {
    /// Dice that give these throws, and then further ones derived from them.
    pub fn new(throws: Vec<u64>) -> Self {
        Self { throws, next: 0 }
    }

    pub(crate) fn throw(&mut self) -> u64 {
        let Some(index) = self.next.checked_rem(self.throws.len()) else { return 0 };
        self.next += 1;
        let throw = self.throws[index];
        self.throws[index] = throw.wrapping_mul(0x9E37_79B9_7F4A_7C15).rotate_left(29);
        throw
    }

    /// A number below `count`, or 0.
    pub(crate) fn below(&mut self, count: usize) -> usize {
        usize::try_from((u128::from(self.throw()) * count as u128) >> 64).unwrap_or(0)
    }

    /// True about once in `times`, and never for the smallest throws.
    pub fn one_in(&mut self, times: usize) -> bool {
        self.below(times) + 1 == times
    }

    /// How many throws have been used.
    #[cfg(feature = "proptest")]
    pub(crate) fn thrown(&self) -> usize {
        self.next
    }

    /// True or false.
    pub fn flip(&mut self) -> bool {
        self.below(2) == 1
    }

    /// A number from `low` to `high`, both included. The ends and small numbers come up often.
    pub fn between(&mut self, low: i64, high: i64) -> i64 {
        i64::try_from(self.wide(low.into(), high.into())).unwrap_or(low)
    }

    pub(crate) fn wide(&mut self, low: i128, high: i128) -> i128 {
        let high = high.max(low);
        let near = 0.clamp(low, high);
        let (low, high) = match self.below(8) {
            0 => return near,
            1..=3 => (low.max(near.saturating_sub(100)), high.min(near.saturating_add(100))),
            4 => return low,
            5 => return high,
            _ => (low, high),
        };
        let (span, throw) = (high.abs_diff(low).saturating_add(1), u128::from(self.throw()));
        let offset = (span >> 64) * throw + (((span & u128::from(u64::MAX)) * throw) >> 64);
        low.saturating_add_unsigned(offset)
    }

    /// One of `choices`.
    ///
    /// # Panics
    ///
    /// If there are none.
    pub fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())].clone()
    }

    /// Text made of the characters of `alphabet`, with a length in `chars`.
    pub fn text(&mut self, alphabet: &str, chars: std::ops::RangeInclusive<u32>) -> String {
        let alphabet: Vec<char> = alphabet.chars().collect();
        let len = self.between((*chars.start()).into(), (*chars.end()).into());
        (0..len).filter_map(|_| alphabet.get(self.below(alphabet.len()))).collect()
    }
}
