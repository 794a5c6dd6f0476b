//! Every value reads back what it writes and prints, fits its schema, and hashes as it compares.

macro_rules! lawful {
    ($($(#[$feature:meta])* $test:ident: $type:ident,)*) => {$(
        $(#[$feature])*
        #[test]
        fn $test() {
            ladework_model::testing::check_laws::<ladework_values::$type>();
        }
    )*};
}

lawful! {
    an_address_keeps_the_laws: Address,
    an_amount_keeps_the_laws: Amount,
    a_bounding_box_keeps_the_laws: BoundingBox,
    a_carrier_keeps_the_laws: Carrier,
    a_coordinate_keeps_the_laws: Coordinate,
    a_country_code_keeps_the_laws: CountryCode,
    a_currency_keeps_the_laws: Currency,
    #[cfg(feature = "zones")]
    a_date_range_keeps_the_laws: DateRange,
    a_discount_keeps_the_laws: Discount,
    a_distance_keeps_the_laws: Distance,
    a_distance_unit_keeps_the_laws: DistanceUnit,
    an_email_address_keeps_the_laws: EmailAddress,
    an_end_date_keeps_the_laws: EndDate,
    a_latitude_keeps_the_laws: Latitude,
    a_longitude_keeps_the_laws: Longitude,
    money_keeps_the_laws: Money,
    a_percent_keeps_the_laws: Percent,
    a_person_name_keeps_the_laws: PersonName,
    #[cfg(feature = "phone")]
    a_phone_number_keeps_the_laws: PhoneNumber,
    a_quantity_keeps_the_laws: Quantity,
    a_rounding_keeps_the_laws: Rounding,
    signed_money_keeps_the_laws: SignedMoney,
    a_start_date_keeps_the_laws: StartDate,
    a_temperature_keeps_the_laws: Temperature,
    a_temperature_unit_keeps_the_laws: TemperatureUnit,
    #[cfg(feature = "zones")]
    a_time_zone_keeps_the_laws: TimeZone,
    a_timestamp_keeps_the_laws: Timestamp,
    a_title_keeps_the_laws: Title,
    a_tracking_number_keeps_the_laws: TrackingNumber,
    a_verification_keeps_the_laws: Verification,
    a_weight_keeps_the_laws: Weight,
    a_weight_unit_keeps_the_laws: WeightUnit,
}
