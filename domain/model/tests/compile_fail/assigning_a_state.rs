use ladework_model::prelude::*;

status! {
    enum Progress {
        start Placed;
        ship: Placed => Shipped { carrier: String },
    }
}

struct Order {
    progress: State<Progress>,
}

impl Order {
    fn assign(&mut self) {
        self.progress = Progress::Placed;
    }

    fn assign_through(&mut self) {
        *self.progress = Progress::Placed;
    }

    fn convert(&mut self) {
        self.progress = Progress::Placed.into();
    }

    fn make(&mut self) {
        self.progress = State::new(Progress::Placed);
    }

    fn ship_with_nothing(&mut self) {
        let _ = self.progress.ship();
    }
}

fn main() {}
