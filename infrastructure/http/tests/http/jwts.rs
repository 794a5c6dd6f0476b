use std::sync::{Arc, Mutex};
use std::time::Duration;

use axum::routing::get;
use axum::{Extension, Router};
use jsonwebtoken::jwk::Jwk;
use jsonwebtoken::{Algorithm, EncodingKey, Header, get_current_timestamp};
use ladework_bus::Caller;
use ladework_http::Jwts;
use ladework_model::Json;
use serde_json::json;
use tokio::net::TcpListener;

use crate::client::Reply;
use crate::served::{DESK, Served, in_time, with_tokens};

const ISSUER: &str = "https://id.example";

/// An Ed25519 key, as PKCS #8 has it: a fixed head, and 32 bytes of seed.
fn key(seed: u8) -> EncodingKey {
    let head = [0x30, 0x2e, 2, 1, 0, 0x30, 5, 6, 3, 0x2b, 0x65, 0x70, 4, 0x22, 4, 0x20];
    EncodingKey::from_ed_der(&[&head[..], &[seed; 32]].concat())
}

fn key_set(seed: u8) -> String {
    let mut public = Jwk::from_encoding_key(&key(seed), Algorithm::EdDSA).unwrap();
    public.common.key_id = Some(seed.to_string());
    let unusable = [json!({"kty": "oct", "k": "c2VjcmV0"}), json!({"kty": "future"})];
    json!({ "keys": [unusable[0], unusable[1], public] }).to_string()
}

/// A good token's claims, with `changes` put in. A null takes a claim out.
fn claims(changes: &Json) -> Json {
    let exp = get_current_timestamp() + 600;
    let mut claims = json!({"iss": ISSUER, "aud": "library", "sub": "ann", "exp": exp});
    let all = claims.as_object_mut().unwrap();
    all.extend(changes.as_object().unwrap().clone());
    all.retain(|_, value| !value.is_null());
    claims
}

fn token(seed: u8, changes: &Json) -> String {
    let header = Header { kid: Some(seed.to_string()), ..Header::new(Algorithm::EdDSA) };
    jsonwebtoken::encode(&header, &claims(changes), &key(seed)).unwrap()
}

/// A provider on loopback whose keys a test can replace, and a server that trusts it.
async fn trusting(change: impl FnOnce(Jwts) -> Jwts) -> (Served, Arc<Mutex<String>>) {
    let keys = Arc::new(Mutex::new(key_set(1)));
    let (published, listener) = (keys.clone(), TcpListener::bind("127.0.0.1:0").await.unwrap());
    let url = format!("http://{}/keys", listener.local_addr().unwrap());
    let provider =
        Router::new().route("/keys", get(async move || published.lock().unwrap().clone()));
    tokio::spawn(axum::serve(listener, provider).into_future());

    let jwts = change(Jwts::load(&url, ISSUER, "library").await.unwrap());
    let who = get(async |Extension(caller): Extension<Caller>| caller.to_string());
    let own = Router::new().route("/who", who);
    (Served::with(|api| with_tokens(api).jwts(jwts).routes(own)).await, keys)
}

async fn who(served: &Served, token: &str) -> Reply {
    served.get("/who").token(token).send().await
}

#[tokio::test]
async fn a_jwt_gives_its_caller_the_claims_that_were_asked_for_and_no_operator_s_rights() {
    let (served, _) = trusting(|jwts| jwts.claim("member", "card")).await;
    let ann = token(1, &json!({"card": 7, "email": "ann@example.com", "operator": false}));
    assert_eq!(who(&served, &ann).await.body, format!("ann issuer={ISSUER} member=7"));
    assert_eq!(served.get("/").token(&token(1, &json!({}))).send().await.status, 403);
    let operator = token(1, &json!({"operator": true}));
    assert_eq!(
        served.form("/console/sign-in", &format!("token={operator}")).send().await.status,
        303
    );
    assert_eq!(who(&served, DESK).await.body, "desk");
}

#[tokio::test]
async fn a_bad_jwt_is_refused_with_its_fault_and_is_never_quoted() {
    let (served, _) = trusting(|jwts| jwts).await;
    let (now, good) = (get_current_timestamp(), claims(&json!({})));
    let shared = EncodingKey::from_secret(b"secret").unwrap();
    let posing = Header { kid: Some("1".into()), ..Header::new(Algorithm::EdDSA) };
    let body = token(1, &json!({})).split('.').nth(1).unwrap().to_owned();
    for (token, why) in [
        (token(1, &json!({"exp": now - 120})), "has expired"),
        (token(1, &json!({"nbf": now + 120})), "not valid yet"),
        (token(1, &json!({"exp": null})), "claim exp"),
        (token(1, &json!({"aud": null})), "claim aud"),
        (token(1, &json!({"aud": ["other"]})), "another audience"),
        (token(1, &json!({"iss": "https://other.example"})), "another issuer"),
        (token(1, &json!({"sub": ""})), "needs a sub"),
        (token(1, &json!({"tenant": ["a", "b"]})), "bad tenant"),
        (token(1, &json!({"pad": "x".repeat(16 << 10)})), "16 KiB"),
        (jsonwebtoken::encode(&posing, &good, &key(2)).unwrap(), "provider's keys"),
        (jsonwebtoken::encode(&Header::default(), &good, &shared).unwrap(), "algorithm"),
        (format!("eyJhbGciOiJub25lIn0.{body}."), "malformed"),
    ] {
        let reply = who(&served, &token).await;
        reply.shows(401, why);
        assert!(!reply.body.contains("eyJ"), "{reply:?}");
    }
    who(&served, &token(1, &json!({"exp": now - 20, "nbf": now + 20}))).await.shows(200, "ann");
}

#[tokio::test]
async fn only_the_pinned_algorithms_are_accepted() {
    let (served, _) = trusting(|jwts| jwts.algorithms(["RS256"]).unwrap()).await;
    who(&served, &token(1, &json!({}))).await.shows(401, "algorithm");
}

#[tokio::test]
async fn a_rotated_key_is_picked_up_and_the_withdrawn_one_goes() {
    let (served, keys) = trusting(|jwts| jwts).await;
    let [old, new] = [1, 2].map(|seed| token(seed, &json!({})));
    *keys.lock().unwrap() = key_set(2);
    in_time(async {
        while who(&served, &new).await.status != 200 {
            tokio::time::sleep(Duration::from_millis(100)).await;
        }
    })
    .await;
    who(&served, &old).await.shows(401, "provider's keys");
}

#[tokio::test]
async fn keys_that_cannot_be_trusted_or_read_stop_the_start() {
    let folder = tempfile::tempdir().unwrap();
    let file = |name: &str, text: String| {
        std::fs::write(folder.path().join(name), text).unwrap();
        folder.path().join(name).display().to_string()
    };
    for (location, why) in [
        ("ftp://localhost/keys".to_owned(), "https URL"),
        (file("page", "<html>".into()), "not JSON"),
        (file("empty", r#"{"keys": []}"#.into()), "no public key"),
        (file("huge", " ".repeat(2 << 20)), "1 MiB"),
    ] {
        let error = Jwts::load(&location, ISSUER, "library").await.unwrap_err();
        assert!(error.to_string().contains(why), "{error}");
    }
    let marked =
        Jwts::load(&file("good", format!("\u{feff}{}", key_set(1))), ISSUER, "library").await;
    assert!(marked.unwrap().algorithms(["HS256"]).is_err());
}
