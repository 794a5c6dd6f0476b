/// Implements reading, writing and printing for a value that is one word from a table.
///
/// Such values are small and `Copy` or shared, so `#[value]` over a `String` would cost an
/// allocation on every load. The type brings `FromStr`, `Describe` and the method named here.
macro_rules! text_value {
    ($type:ident, $text:ident) => {
        impl ladework_model::Immutable for $type {}

        impl ladework_model::Input for $type {
            fn read<'de, D: ladework_model::Deserializer<'de>>(
                from: D,
                reading: &mut ladework_model::Reading<'_>,
            ) -> Result<Option<Self>, D::Error> {
                reading.text(from, str::parse::<Self>)
            }
        }

        impl ladework_model::Output for $type {
            fn write<S: ladework_model::Serializer>(
                &self,
                to: S,
                _: &ladework_model::Writing<'_>,
            ) -> Result<S::Ok, S::Error> {
                to.serialize_str(self.$text())
            }
        }

        impl std::fmt::Display for $type {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.pad(self.$text())
            }
        }

        impl std::fmt::Debug for $type {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.debug_tuple(stringify!($type)).field(&self.$text()).finish()
            }
        }

        ladework_model::impl_serde!($type);
    };
}

pub(crate) use text_value;
