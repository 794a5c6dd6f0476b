CREATE TABLE "companies" (
    "ticker" TEXT NOT NULL PRIMARY KEY CHECK (length("ticker") BETWEEN 1 AND 20),
    "version" INTEGER NOT NULL,
    "id" TEXT NOT NULL,
    "name" TEXT NOT NULL CHECK (length("name") BETWEEN 1 AND 200),
    "price_per_share_cents" INTEGER CHECK ("price_per_share_cents" BETWEEN 0 AND 1000000000000),
    "market_cap_millions" TEXT CHECK (CAST("market_cap_millions" AS REAL) >= 0) CHECK (CAST("market_cap_millions" AS REAL) <= 1000000000),
    CONSTRAINT "companies_id_unique" UNIQUE ("id")
) STRICT, WITHOUT ROWID;

-- Items are millions of dollars, and eps is cents.
CREATE TABLE "income_statements" (
    "ticker" TEXT NOT NULL REFERENCES "companies" ON DELETE CASCADE,
    "position" INTEGER NOT NULL CHECK ("position" >= 0),
    "year" INTEGER NOT NULL CHECK ("year" BETWEEN 1800 AND 2200),
    "revenue" TEXT NOT NULL CHECK (CAST("revenue" AS REAL) >= -1000000000) CHECK (CAST("revenue" AS REAL) <= 1000000000),
    "cost_of_revenue" TEXT CHECK (CAST("cost_of_revenue" AS REAL) >= -1000000000) CHECK (CAST("cost_of_revenue" AS REAL) <= 1000000000),
    "gross_profit" TEXT CHECK (CAST("gross_profit" AS REAL) >= -1000000000) CHECK (CAST("gross_profit" AS REAL) <= 1000000000),
    "operating_expenses" TEXT CHECK (CAST("operating_expenses" AS REAL) >= -1000000000) CHECK (CAST("operating_expenses" AS REAL) <= 1000000000),
    "operating_profit" TEXT CHECK (CAST("operating_profit" AS REAL) >= -1000000000) CHECK (CAST("operating_profit" AS REAL) <= 1000000000),
    "interest_expense" TEXT CHECK (CAST("interest_expense" AS REAL) >= -1000000000) CHECK (CAST("interest_expense" AS REAL) <= 1000000000),
    "income_tax_expense" TEXT CHECK (CAST("income_tax_expense" AS REAL) >= -1000000000) CHECK (CAST("income_tax_expense" AS REAL) <= 1000000000),
    "net_income" TEXT CHECK (CAST("net_income" AS REAL) >= -1000000000) CHECK (CAST("net_income" AS REAL) <= 1000000000),
    "eps" INTEGER CHECK ("eps" BETWEEN -1000000000000 AND 1000000000000),
    PRIMARY KEY ("ticker", "position")
) STRICT, WITHOUT ROWID;
