//! The carriers whose spellings and numbers are known.

use super::check_digit::CheckDigit::{Gs1, Luhn, Mod7, Mod11, Mod37_36, OneTwo, S10};
use super::format::{Fit, Format};

#[derive(Debug)]
pub(super) struct Known {
    pub(super) name: &'static str,
    /// Other names, as lower-case letters and digits only.
    spellings: &'static [&'static str],
    /// The tracking page. The number is appended.
    pub(super) page: Option<&'static str>,
    formats: &'static [Format],
    /// Whether it is a postal service, and so also carries items with an S10 number.
    pub(super) postal: bool,
}

pub(super) const POST: &str = "International Post";

const INTERNATIONAL_ITEM: Format =
    Format::new(&["@@#########"], &[13]).then("@").checked(S10, 2).followed_by(2);

/// Application identifiers of the Intelligent Mail package barcode, bare and after routing data:
/// 420 and a ZIP code of five or nine digits.
const IMPB: &[&str] = &["92", "93", "94", "95"];
const IMPB_ZIP5: &[&str] = &["420#####92", "420#####93", "420#####94", "420#####95"];
const IMPB_ZIP9: &[&str] =
    &["420#########92", "420#########93", "420#########94", "420#########95"];

/// Where a number fits several carriers equally well, `Carrier::detect` lists them in this order.
pub(super) static KNOWN: [Known; 9] = [
    Known {
        name: "UPS",
        spellings: &["ups", "unitedparcelservice", "unitedparcel", "upsground", "upsexpress"],
        page: Some("https://www.ups.com/track?tracknum="),
        formats: &[
            Format::new(&["1Z"], &[18]).then("*#").checked(OneTwo, 2),
            // Waybill
            Format::new(&["A", "H", "J", "K", "T", "V"], &[11]).checked(OneTwo, 1),
        ],
        postal: false,
    },
    Known {
        name: "FedEx",
        spellings: &["fedex", "federalexpress", "fedexexpress", "fedexground", "fdx"],
        page: Some("https://www.fedex.com/fedextrack/?trknbr="),
        formats: &[
            // Express: the number, and the two barcodes that hold it
            Format::digits(&[12]).checked(Mod11, 0),
            Format::new(&["0", "1", "2", "3", "4", "5", "6", "7", "8"], &[34]).checked(Mod11, 20),
            Format::new(&["3"], &[32]).checked(Mod11, 16).followed_by(4),
            // Ground: the number, SSCC-18, and the two barcodes that open with 96
            Format::digits(&[15]).checked(Gs1, 0),
            Format::digits(&[18]).checked(Gs1, 2),
            Format::new(&["96"], &[22]).checked(Gs1, 7),
            Format::new(&["96"], &[34]).checked(Mod11, 20),
        ],
        postal: false,
    },
    Known {
        name: "USPS",
        spellings: &["usps", "unitedstatespostalservice", "uspostalservice", "uspostal", "usmail"],
        page: Some("https://tools.usps.com/go/TrackConfirmAction?tLabels="),
        formats: &[
            Format::new(IMPB, &[22, 26]).checked(Gs1, 0),
            Format::new(&["94###9"], &[30]).checked(Gs1, 0),
            Format::new(IMPB_ZIP5, &[30, 34]).checked(Gs1, 8),
            Format::new(IMPB_ZIP9, &[34]).checked(Gs1, 12),
            // Delivery Confirmation, whose identifier 91 may be printed, implied or not counted
            Format::digits(&[20]).checked(Gs1, 0),
            Format::digits(&[20]).checked(Gs1, 0).implying("91"),
            Format::new(&["91"], &[22]).checked(Gs1, 0),
            Format::new(&["420"], &[28]).checked(Gs1, 8).implying("91"),
            Format::new(&["420#####91"], &[30]).checked(Gs1, 8),
            Format::new(&["420"], &[32]).checked(Gs1, 12).implying("91"),
            Format::new(&["420#########91"], &[34]).checked(Gs1, 12),
        ],
        postal: true,
    },
    Known {
        name: "DHL",
        spellings: &["dhl", "dhlexpress", "dhlecommerce", "dhlglobalmail"],
        page: Some("https://www.dhl.com/global-en/home/tracking.html?tracking-id="),
        formats: &[
            Format::digits(&[10, 11]).checked(Mod7, 0),
            // Express piece identifiers
            Format::new(&["J@@"], &[12, 13]),
            Format::new(&["J@@@"], &[13, 14]),
            // eCommerce
            Format::new(
                &["GM#", "LX#", "RX#", "UV#", "CN#", "SG#", "TH#", "IN#", "HK#", "MY#"],
                &lengths_from::<30>(12),
            )
            .then("*"),
            Format::digits(&[14]),
        ],
        postal: false,
    },
    Known {
        name: "Canada Post",
        spellings: &["canadapost", "postescanada", "canadapostcorporation"],
        page: Some("https://www.canadapost-postescanada.ca/track-reperage/en#/search?searchFor="),
        formats: &[Format::digits(&[16]).checked(Gs1, 0)],
        postal: true,
    },
    Known {
        name: "DPD",
        spellings: &["dpd", "dpdgroup", "dynamicparceldistribution"],
        page: Some("https://www.dpdgroup.com/nl/mydpd/my-parcels/track?lang=en&parcelNumber="),
        formats: &[Format::digits(&[15, 28]).then("#*").checked(Mod37_36, 0)],
        postal: false,
    },
    Known {
        name: "OnTrac",
        spellings: &["ontrac"],
        page: Some("https://www.ontrac.com/tracking/?number="),
        formats: &[
            Format::new(&["C"], &[15]).checked(OneTwo, 1).implying("4"),
            Format::new(&["D"], &[15]).checked(OneTwo, 1).implying("5"),
        ],
        postal: false,
    },
    Known {
        name: "Purolator",
        spellings: &["purolator", "purolatorcourier"],
        page: Some("https://www.purolator.com/en/shipping/tracker?searchValue="),
        formats: &[
            Format::new(&["0", "1", "2", "3", "4", "5"], &[12]).checked(Luhn, 0),
            Format::new(&["@@@"], &[12]),
        ],
        postal: false,
    },
    Known {
        name: POST,
        spellings: &["internationalpost", "s10", "s10internationalstandard", "upu"],
        page: None,
        formats: &[],
        postal: true,
    },
];

const fn lengths_from<const COUNT: usize>(shortest: usize) -> [usize; COUNT] {
    let mut lengths = [0; COUNT];
    let mut index = 0;
    while index < COUNT {
        lengths[index] = shortest + index;
        index += 1;
    }
    lengths
}

impl Known {
    /// The carrier with exactly this name.
    pub(super) fn named(name: &str) -> Option<&'static Self> {
        KNOWN.iter().find(|known| known.name == name)
    }

    /// The carrier that `name` spells, whatever its case, spaces and punctuation.
    pub(super) fn spelled(name: &str) -> Option<&'static Self> {
        // Longer than any spelling, and on the stack: this runs for every shipment loaded.
        let mut key = [0; 32];
        let mut length = 0;
        for character in name.chars().filter(|c| c.is_alphanumeric()) {
            *key.get_mut(length)? = u8::try_from(character).ok()?.to_ascii_lowercase();
            length += 1;
        }
        let key = &key[..length];
        KNOWN.iter().find(|known| known.spellings.iter().any(|s| s.as_bytes() == key))
    }

    /// The best that any format this carrier handles makes of `number`.
    pub(super) fn fit(&self, number: &str) -> Option<Fit> {
        let shared = self.postal.then_some(&INTERNATIONAL_ITEM);
        self.formats.iter().chain(shared).filter_map(|format| format.fit(number.as_bytes())).max()
    }

    /// Whether `number` opens with a verified number, and the rest is one or more of them too.
    /// Plain digits are not judged: one long number in fifty would split that way by chance.
    pub(super) fn is_several(&self, number: &str) -> bool {
        let number: String = number.chars().filter(char::is_ascii_alphanumeric).collect();
        (1..number.len()).map(|at| number.split_at(at)).any(|(first, rest)| {
            first.contains(char::is_alphabetic)
                && self.fit(first) == Some(Fit::Right)
                && (self.fit(rest) == Some(Fit::Right) || self.is_several(rest))
        })
    }

    /// As `fit`, but an S10 number counts only for the postal service that issued it.
    pub(super) fn claim(&self, number: &str) -> Option<Fit> {
        let issuer = match number.get(11..) {
            Some("US") => "USPS",
            Some("CA") => "Canada Post",
            _ => POST,
        };
        let shared = INTERNATIONAL_ITEM.fit(number.as_bytes()).is_some();
        if self.postal && shared && self.name != issuer { None } else { self.fit(number) }
    }
}
