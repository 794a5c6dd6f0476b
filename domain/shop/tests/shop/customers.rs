use shop_domain::customer::{Customer, NotificationSettings, Profile};

use crate::examples::{events, noon, parse};

fn verified() -> Customer {
    let mut customer = Customer::register(parse("c-1"), Profile::new(parse("buyer@example.com")));
    customer.verify_email(noon());
    assert_eq!(events(&mut customer), ["CustomerRegistered", "EmailVerified"]);
    customer
}

#[test]
fn verifying_again_keeps_the_first_time() {
    let mut customer = verified();
    customer.verify_email(parse("2026-01-01T00:00:00Z"));
    assert_eq!((customer.email_verified_at(), events(&mut customer).len()), (Some(noon()), 0));
}

#[test]
fn only_a_new_email_address_has_to_be_verified_again() {
    let mut customer = verified();
    customer.update(Profile { phone: Some(parse("+442079460958")), ..customer.profile() });
    assert!(customer.is_email_verified());
    customer.update(Profile { email: parse("other@example.com"), ..customer.profile() });
    assert_eq!((customer.is_email_verified(), customer.email_verified_at()), (false, None));
}

#[test]
fn an_update_that_changes_nothing_records_nothing() {
    let mut customer = verified();
    customer.update(customer.profile());
    assert!(events(&mut customer).is_empty());
}

#[test]
fn a_tax_id_stays_out_of_debug_output() {
    let mut customer = verified();
    customer.update(Profile { tax_id: Some(parse("NL123456789B01")), ..customer.profile() });
    assert_eq!(customer.tax_id(), Some(&parse("nl123456789b01")));
    assert!(!format!("{customer:?} {:?}", customer.profile()).contains("123456789"));
}

#[test]
fn settings_that_are_left_out_take_their_defaults() {
    let settings: NotificationSettings = parse(r#"{"infos": true}"#);
    assert_eq!(settings.to_string(), r#"{"alerts":true,"infos":true,"time":"09:00:00"}"#);
}
