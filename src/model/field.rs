//! The columns that indexlab understands.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FieldKind {
    Text,
    Number,
    /// A number whose header may scale it, as in "Market cap (USD m)".
    Money,
    /// A fraction, unless its cell or header carries a percent sign.
    Ratio,
    Flag,
    Date,
}

macro_rules! fields {
    ($($variant:ident $key:literal $kind:ident $meaning:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, serde::Serialize, serde::Deserialize)]
        pub enum Field { $(#[serde(rename = $key)] $variant,)* }

        impl Field {
            pub const ALL: &[Self] = &[$(Self::$variant,)*];

            pub fn key(self) -> &'static str {
                match self { $(Self::$variant => $key,)* }
            }

            pub fn kind(self) -> FieldKind {
                match self { $(Self::$variant => FieldKind::$kind,)* }
            }

            pub fn meaning(self) -> &'static str {
                match self { $(Self::$variant => $meaning,)* }
            }
        }
    };
}

fields! {
    Id "id" Text "Unique key of the security",
    FloatMcap "float_mcap" Money "Free float-adjusted market value, in any one currency",
    Weight "weight" Ratio "Weight; stands in for a lacking market value",
    Name "name" Text "Name of the security",
    Ticker "ticker" Text "Ticker; stands in for a lacking id",
    Isin "isin" Text "ISIN; stands in for a lacking ticker, and tells repeated ones apart",
    Sedol "sedol" Text "SEDOL or a like code, used as the ISIN is",
    Exchange "exchange" Text "Exchange; tells repeated tickers apart",
    AssetClass "asset_class" Text "Asset class; cash, bonds and derivatives are left out",
    Issuer "issuer" Text "Company that issued the security; defaults to the id",
    Group "group" Text "Group entity that controls the issuer; defaults to the issuer",
    Country "country" Text "Country name, alias or ISO code",
    Market "market" Text "FM, EM or DM",
    Sector "sector" Text "GICS sector name, alias or code",
    Industry "industry" Text "GICS industry name, alias or code",
    Segment "segment" Text "large, mid or small",
    AsOf "as_of" Date "Date of the data, if the title does not give it",
    Price "price" Number "Price, for drift between reviews",
    Atvr "atvr_12m" Ratio "12-month annualised traded value ratio",
    LowForeignRoom "low_foreign_room" Flag "Whether little room is left for foreign investors",
    ListedOn "listed_on" Date "First trading day",
    Suspended "suspended" Flag "Whether trading is suspended",
    NewToParent "new_to_parent" Flag "Whether it joined the parent after the last May or November review",
    InSelection "in_selection" Flag "Whether it passed the last Selection (ESG) step",
    ForwardPe "fwd_pe" Number "Forward price to earnings",
    Pe "pe" Number "Trailing price to earnings; substitutes for fwd_pe",
    Pb "pb" Number "Price to book",
    EvCfo "ev_cfo" Number "Enterprise value to operating cash flow",
    PriceToCashEarnings "p_ce" Number "Price to cash earnings; substitutes for ev_cfo",
    Roe "roe" Ratio "Return on equity",
    DebtToEquity "debt_to_equity" Ratio "Debt to equity",
    EarningsVariability "earnings_variability" Ratio "Deviation of yearly earnings growth",
    EsgRating "esg_rating" Text "AAA to CCC",
    EsgScore "esg_score" Number "ESG score, 0 to 10",
    ControversyScore "controversy_score" Number "0 (most severe) to 10",
    ExcludedBusiness "excluded_business" Flag "Whether it is in an excluded line of business",
    RevenueFirearms "revenue_civilian_firearms" Ratio "Revenue share from civilian firearms",
    RevenueTobacco "revenue_tobacco" Ratio "Revenue share from tobacco",
    RevenueCoalMining "revenue_thermal_coal_mining" Ratio "Revenue share from mining thermal coal",
    RevenueUnconventional "revenue_unconventional_oil_gas" Ratio "Revenue share from unconventional oil and gas",
    RevenueCoalPower "revenue_coal_power" Ratio "Revenue share from coal power",
    RevenuePalmOil "revenue_palm_oil" Ratio "Revenue share from palm oil",
    RevenueArctic "revenue_arctic_oil_gas" Ratio "Revenue share from arctic oil and gas",
    RevenueAlcohol "revenue_alcohol" Ratio "Revenue share from alcohol",
    RevenueWeapons "revenue_conventional_weapons" Ratio "Revenue share from conventional weapons",
    RevenueGambling "revenue_gambling" Ratio "Revenue share from gambling",
    RevenueNuclearPower "revenue_nuclear_power" Ratio "Revenue share from nuclear power",
    TradedValue "atv_6m" Money "Six-month annualised traded value, US dollars",
    YieldExposure "yield_exposure" Number "Dividend yield factor exposure",
    BetaExposure "beta_exposure" Number "Beta factor exposure",
    ResvolExposure "resvol_exposure" Number "Residual volatility factor exposure",
    DividendYield "dividend_yield" Ratio "Raw stand-in for yield_exposure",
    Beta "beta" Number "Raw stand-in for beta_exposure",
    ResidualVolatility "residual_volatility" Ratio "Raw stand-in for resvol_exposure",
    Factor "factor" Number "In a weights file: weight over parent weight",
    CountryFactor "country_factor" Number "In a fem-select weights file: the country capping factor",
    YearsUnselected "years_unselected" Number "In a workforce weights file: years since the country last passed",
}

impl Field {
    pub fn from_key(key: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|field| field.key() == key)
    }

    pub fn is_revenue_share(self) -> bool {
        (Self::RevenueFirearms..=Self::RevenueNuclearPower).contains(&self)
    }
}
