//! `ladework-http`, `ladework-tabular`, `ladework-nats` and `ladework-cli`.

use std::io::{self, Write};
use std::net::{SocketAddr, TcpStream};
use std::process::ExitCode;

use ladework_bus::{Bus, Caller};
use ladework_cli::Program;
use ladework_http::{Api, Limits, Tokens};
use ladework_nats::{Relay, Settings};
use ladework_store::testing::Scratch;
use ladework_tabular::{DateOrder, Importer, Layout, Mode, Options};

use crate::hotel::{Book, GetBooking, Hotel, book, registry};
use crate::tables::{open, schema};

const TOKEN: &str = "a-token-for-the-front-desk-0123456789";

fn get(address: SocketAddr, path: &str, token: &str) -> String {
    let mut stream = TcpStream::connect(address).unwrap();
    let headers = format!("Host: {address}\r\nAuthorization: Bearer {token}\r\nConnection: close");
    write!(stream, "GET {path} HTTP/1.1\r\n{headers}\r\n\r\n").unwrap();
    io::read_to_string(stream).unwrap()
}

fn bookings() -> Importer {
    let layout = Layout::of::<Book>().subject("booking_id").synonyms("booking_id", &["Ref"]);
    Importer::new("bookings", "One row per booking", layout)
}

#[tokio::test]
async fn a_bus_is_served_over_http() {
    let scratch = Scratch::sqlite().unwrap();
    let (_, bus) = open(&scratch).await;
    bus.send(book("B1")).await.unwrap();
    let mut limits = Limits::default();
    limits.body_bytes = 4096;
    let api = Api::new(bus.dispatcher().clone())
        .title("Hotel", "1.0")
        .tokens(Tokens::default().with(Caller::read_only("desk"), TOKEN).unwrap())
        .limits(limits)
        .without_console()
        .get::<GetBooking>("/bookings/{booking_id}");

    let server = api.listen("127.0.0.1:0".parse().unwrap()).await.unwrap();
    let address = server.address();
    let asking = tokio::task::spawn_blocking(move || {
        [TOKEN, "wrong"].map(|it| get(address, "/bookings/B1", it))
    });
    let mut replies = None;
    server.run_until(async { replies = asking.await.ok() }).await;

    let [allowed, refused] = replies.unwrap();
    assert!(allowed.contains(r#""status":"held""#), "{allowed}");
    assert!(refused.starts_with("HTTP/1.1 401"), "{refused}");
}

#[tokio::test]
async fn rows_become_commands() {
    let (scratch, folder) = (Scratch::sqlite().unwrap(), tempfile::tempdir().unwrap());
    let ((_, bus), path) = (open(&scratch).await, folder.path().join("bookings.csv"));
    std::fs::write(&path, "Ref;Party adults\nB1;2\nB2;9\n").unwrap();
    let mut options = Options::default();
    options.date_order = Some(DateOrder::DayFirst);

    let import = bookings().read(&path, &options, |_| {}).unwrap();
    assert_eq!(import.understanding().rows, 2);
    let report = import.run(bus.dispatcher(), Mode::Run, |_| {}).await.unwrap();
    assert_eq!((report.imported, report.refused, report.problems[0].row), (1, 1, 3));
}

#[tokio::test]
async fn a_relay_checks_its_settings_before_it_connects() {
    let scratch = Scratch::sqlite().unwrap();
    let (database, bus) = open(&scratch).await;
    let relay = |settings| Relay::new(bus.dispatcher().clone(), database.clone(), settings);
    let mut settings = Settings::new("hotel", "nats://nats.example:4222");
    assert_eq!(relay(settings.clone()).unwrap().relayed(), 0);
    settings.stream = "not a name".to_owned();
    assert!(relay(settings).is_err());
}

#[test]
fn a_program_is_put_together() {
    let program = Program::new("hotel", "1.0", schema(), |database| {
        Bus::new(Hotel, registry(), database.clone())
    })
    .about("Takes bookings")
    .example("ask GetBooking")
    .importers([bookings()])
    .api(|api, _: &Bus<Hotel>| api.allow_host("hotel.example"));
    assert!(format!("{program:?}").contains("hotel"));
    // They read the process's arguments, so only their signatures are held here.
    let _: [fn(Program<Hotel>) -> ExitCode; 2] = [Program::run, Program::run_worker];
}
