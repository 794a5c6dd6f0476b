// The migrations, in order. `migration new` adds the next.
ladework_store::migrations! {
    "0001_companies",
    "0002_tenants",
}
