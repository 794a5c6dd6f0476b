use ladework_model::dto;

#[dto]
struct Input {
    name: String,
    #[input(alias = "name")]
    title: String,
}

#[dto(output(rename = camel))]
struct Output {
    first_name: String,
    #[output(rename = "firstName")]
    given_name: String,
}

#[dto(output(rename = "camelCase"))]
struct QuotedOnAType {
    first_name: String,
}

fn main() {}
