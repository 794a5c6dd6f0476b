-- Written by `migration new`.
-- It adds companies.tenant.
-- It changes the key of companies (not safe: the previous build would not find its rows).
-- It changes whether companies.id is unique (not safe: the previous build counts on it as it was).
-- It adds income_statements.tenant (not safe: the previous build would leave its values behind when items change places).
-- It changes the key of income_statements (not safe: the previous build would not find its rows).

-- A stored row that breaks a rule stays as it is, for `check` to name.
PRAGMA ignore_check_constraints = ON;

-- SQLite cannot make this change in place, so companies is copied.
CREATE TABLE "new_companies" (
    "ticker" TEXT NOT NULL CHECK (length("ticker") BETWEEN 1 AND 20),
    "version" INTEGER NOT NULL,
    "id" TEXT NOT NULL,
    "name" TEXT NOT NULL CHECK (length("name") BETWEEN 1 AND 200),
    "price_per_share_cents" INTEGER CHECK ("price_per_share_cents" BETWEEN 0 AND 1000000000000),
    "market_cap_millions" TEXT CHECK (CAST("market_cap_millions" AS REAL) >= 0) CHECK (CAST("market_cap_millions" AS REAL) <= 1000000000),
    "tenant" TEXT NOT NULL DEFAULT '',
    CONSTRAINT "companies_id_unique" UNIQUE ("tenant", "id"),
    PRIMARY KEY ("tenant", "ticker")
) STRICT, WITHOUT ROWID;
INSERT INTO "new_companies" ("ticker", "version", "id", "name", "price_per_share_cents", "market_cap_millions")
SELECT "ticker", "version", "id", "name", "price_per_share_cents", "market_cap_millions" FROM "companies";
DROP TABLE "companies";
ALTER TABLE "new_companies" RENAME TO "companies";

-- SQLite cannot make this change in place, so income_statements is copied.
CREATE TABLE "new_income_statements" (
    "ticker" TEXT NOT NULL,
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
    "tenant" TEXT NOT NULL DEFAULT '',
    PRIMARY KEY ("tenant", "ticker", "position"),
    FOREIGN KEY ("tenant", "ticker") REFERENCES "companies" ON DELETE CASCADE
) STRICT, WITHOUT ROWID;
INSERT INTO "new_income_statements" ("ticker", "position", "year", "revenue", "cost_of_revenue", "gross_profit", "operating_expenses", "operating_profit", "interest_expense", "income_tax_expense", "net_income", "eps")
SELECT "ticker", "position", "year", "revenue", "cost_of_revenue", "gross_profit", "operating_expenses", "operating_profit", "interest_expense", "income_tax_expense", "net_income", "eps" FROM "income_statements";
DROP TABLE "income_statements";
ALTER TABLE "new_income_statements" RENAME TO "income_statements";

PRAGMA ignore_check_constraints = OFF;
