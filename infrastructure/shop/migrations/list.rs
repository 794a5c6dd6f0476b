// The migrations, in order. `migration new` adds the next.
ladework_store::migrations! {
    "0001_shop",
    "0002_states",
    "0003_fulfilment",
    "0004_lists",
}
