use ladework_model::status;

status! {
    enum Unreachable {
        start Draft;
        send: Draft => Sent,
        restore: Archived => Draft,
    }
}

status! {
    enum DuplicateTransition {
        start Draft;
        send: Draft => Sent,
        send: Sent => Sent,
    }
}

status! {
    enum DuplicateSource {
        start Draft;
        send: Draft | Draft => Sent,
    }
}

status! {
    enum OneStoredName {
        start Draft;
        state Lost = "write_off";
        lose: Draft => Lost,
        give_up: Draft => WriteOff,
    }
}

status! {
    enum NoStart {
        send: Draft => Sent,
    }
}

status! {
    enum WrongArrow {
        start Draft;
        send: Draft -> Sent,
    }
}

fn main() {}
