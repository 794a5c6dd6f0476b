-- Written by `migration new`.
-- It adds companies.tenant.
-- It changes the key of companies (not safe: the previous build would not find its rows).
-- It changes whether companies.id is unique (not safe: the previous build counts on it as it was).
-- It adds income_statements.tenant (not safe: the previous build would leave its values behind when items change places).
-- It changes the key of income_statements (not safe: the previous build would not find its rows).

ALTER TABLE "income_statements" DROP CONSTRAINT "income_statements_ticker_fkey";

ALTER TABLE "companies" DROP CONSTRAINT "companies_pkey";
ALTER TABLE "companies" DROP CONSTRAINT "companies_id_unique";
ALTER TABLE "companies" ADD COLUMN "tenant" text COLLATE "C" NOT NULL DEFAULT '';
ALTER TABLE "companies" ADD CONSTRAINT "companies_id_unique" UNIQUE ("tenant", "id");
ALTER TABLE "companies" ADD CONSTRAINT "companies_pkey" PRIMARY KEY ("tenant", "ticker");

ALTER TABLE "income_statements" DROP CONSTRAINT "income_statements_pkey";
ALTER TABLE "income_statements" ADD COLUMN "tenant" text COLLATE "C" NOT NULL DEFAULT '';
ALTER TABLE "income_statements" ADD CONSTRAINT "income_statements_pkey" PRIMARY KEY ("tenant", "ticker", "position");

ALTER TABLE "income_statements" ADD CONSTRAINT "income_statements_tenant_ticker_fkey" FOREIGN KEY ("tenant", "ticker") REFERENCES "companies" ON DELETE CASCADE;
