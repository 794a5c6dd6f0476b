use std::cell::Cell;

use ladework_model::{
    Describe, Deserializer, Input, Output, Reading, Serializer, Shape, Writing, dto,
};

/// Has everything that a field needs, except that it can change.
#[derive(Clone, Debug, PartialEq)]
struct Gauge(Cell<u32>);

impl Describe for Gauge {
    fn shape() -> Shape {
        u32::shape()
    }
}

impl Input for Gauge {
    fn read<'de, D: Deserializer<'de>>(
        from: D,
        reading: &mut Reading<'_>,
    ) -> Result<Option<Self>, D::Error> {
        Ok(u32::read(from, reading)?.map(Cell::new).map(Self))
    }
}

impl Output for Gauge {
    fn write<S: Serializer>(&self, to: S, _: &Writing<'_>) -> Result<S::Ok, S::Error> {
        to.serialize_u32(self.0.get())
    }
}

#[dto]
struct Panel {
    gauges: Option<Vec<Gauge>>,
}

fn main() {}
