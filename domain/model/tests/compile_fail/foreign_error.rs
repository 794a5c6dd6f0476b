use ladework_model::Reject;

/// Converts as the failure of a handler does.
struct Failure;

impl<E: Reject> From<E> for Failure {
    fn from(_: E) -> Self {
        Self
    }
}

fn handle() -> Result<u32, Failure> {
    Ok("x".parse::<u32>()?)
}

fn main() {
    let _ = handle();
}
