use ladework_model::status;

status! {
    enum KeptFromNowhere {
        start Placed;
        pay: Placed => Paid { amount },
    }
}

status! {
    enum ForgottenOnOneWay {
        start Placed;
        pay: Placed => Paid { amount: u32 },
        waive: Placed => Paid,
    }
}

status! {
    enum TwoTypes {
        start Placed;
        pay: Placed => Paid { amount: u32 },
        refund: Paid => Refunded { amount: i64 },
    }
}

fn main() {}
