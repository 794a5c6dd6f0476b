//! A stored amount is minor units and a code, so a code that was once accepted must stay as it is.

use ladework_values::{Currency, Money};

use crate::parse;

/// By their decimals. Add a code when a release accepts it, and never remove one.
#[rustfmt::skip]
const RELEASED: &[(u32, &str)] = &[
    (0, "BEF BIF BYR CLP DJF ESP GNF GRD ISK ITL JPY KMF KRW LUF PTE PYG RWF TRL UGX UYI VND \
         VUV XAF XOF XPF"),
    (2, "AED AFN ALL AMD ANG AOA ARS ATS AUD AWG AZM AZN BAM BBD BDT BGN BMD BND BOB BOV BRL \
         BSD BTN BWP BYN BZD CAD CDF CHE CHF CHW CNY COP COU CRC CSD CUC CUP CVE CYP CZK DEM \
         DKK DOP DZD EEK EGP ERN ETB EUR FIM FJD FKP FRF GBP GEL GHC GHS GIP GMD GTQ GYD HKD \
         HNL HRK HTG HUF IDR IEP ILS INR IRR JMD KES KGS KHR KPW KYD KZT LAK LBP LKR LRD LSL \
         LTL LVL MAD MDL MGA MKD MMK MNT MOP MRO MRU MTL MUR MVR MWK MXN MXV MYR MZM MZN NAD \
         NGN NIO NLG NOK NPR NZD PAB PEN PGK PHP PKR PLN QAR RON RSD RUB SAR SBD SCR SDD SDG \
         SEK SGD SHP SIT SKK SLE SLL SOS SRD SSP STD STN SVC SYP SZL THB TJS TMM TMT TOP TRY \
         TTD TWD TZS UAH USD USN UYU UZS VEB VED VEF VES WST XAD XCD XCG YER ZAR ZMK ZMW ZWD \
         ZWG ZWL"),
    (3, "BHD IQD JOD KWD LYD OMR TND"),
    (4, "CLF UYW"),
];

#[test]
fn every_currency_that_a_release_accepted_is_still_read_with_the_same_decimals() {
    for (decimals, codes) in RELEASED {
        for code in codes.split(' ') {
            let read = code.parse::<Currency>().map(|it| (it.code(), it.decimals()));
            assert_eq!(read, Ok((code, *decimals)), "move {code} to the withdrawn currencies");
        }
    }
}

#[test]
fn a_withdrawn_currency_is_not_its_successor() {
    let (old, new): (Currency, Currency) = (parse("ang"), parse("XCG"));
    assert_eq!((old.numeric(), old.name()), (new.numeric(), "Netherlands Antillean guilder"));
    assert!(parse::<Money>("1.50 ANG").checked_add(parse("1.50 XCG")).is_err());
}
