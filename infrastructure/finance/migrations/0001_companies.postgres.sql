CREATE TABLE "companies" (
    "ticker" text COLLATE "C" NOT NULL PRIMARY KEY CHECK (length("ticker") BETWEEN 1 AND 20),
    "version" bigint NOT NULL,
    "id" text NOT NULL,
    "name" text NOT NULL CHECK (length("name") BETWEEN 1 AND 200),
    "price_per_share_cents" bigint CHECK ("price_per_share_cents" BETWEEN 0 AND 1000000000000),
    "market_cap_millions" numeric CHECK ("market_cap_millions" >= 0) CHECK ("market_cap_millions" < 1000000000),
    CONSTRAINT "companies_id_unique" UNIQUE ("id")
) WITH (fillfactor = 50);

-- Items are millions of dollars, and eps is cents.
CREATE TABLE "income_statements" (
    "ticker" text COLLATE "C" NOT NULL REFERENCES "companies" ON DELETE CASCADE,
    "position" bigint NOT NULL CHECK ("position" >= 0),
    "year" bigint NOT NULL CHECK ("year" BETWEEN 1800 AND 2200),
    "revenue" numeric NOT NULL CHECK ("revenue" > -1000000000) CHECK ("revenue" < 1000000000),
    "cost_of_revenue" numeric CHECK ("cost_of_revenue" > -1000000000) CHECK ("cost_of_revenue" < 1000000000),
    "gross_profit" numeric CHECK ("gross_profit" > -1000000000) CHECK ("gross_profit" < 1000000000),
    "operating_expenses" numeric CHECK ("operating_expenses" > -1000000000) CHECK ("operating_expenses" < 1000000000),
    "operating_profit" numeric CHECK ("operating_profit" > -1000000000) CHECK ("operating_profit" < 1000000000),
    "interest_expense" numeric CHECK ("interest_expense" > -1000000000) CHECK ("interest_expense" < 1000000000),
    "income_tax_expense" numeric CHECK ("income_tax_expense" > -1000000000) CHECK ("income_tax_expense" < 1000000000),
    "net_income" numeric CHECK ("net_income" > -1000000000) CHECK ("net_income" < 1000000000),
    "eps" bigint CHECK ("eps" BETWEEN -1000000000000 AND 1000000000000),
    PRIMARY KEY ("ticker", "position")
);
