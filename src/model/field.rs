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
    ($($variant:ident $key:literal $kind:ident $label:literal $meaning:literal,)*) => {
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

            /// For people, where the key is for files and commands.
            pub fn label(self) -> &'static str {
                match self { $(Self::$variant => $label,)* }
            }

            pub fn meaning(self) -> &'static str {
                match self { $(Self::$variant => $meaning,)* }
            }
        }
    };
}

fields! {
    Id "id" Text "Id" "Unique key of the security",
    FloatMcap "float_mcap" Money "Market value" "Free float-adjusted market value, in any one currency",
    Weight "weight" Ratio "Weight" "Weight; stands in for a lacking market value",
    Name "name" Text "Name" "Name of the security",
    Ticker "ticker" Text "Ticker" "Ticker; stands in for a lacking id",
    Isin "isin" Text "ISIN" "ISIN; stands in for a lacking ticker, and tells repeated ones apart",
    Sedol "sedol" Text "SEDOL or CUSIP" "SEDOL or a like code, used as the ISIN is",
    Exchange "exchange" Text "Exchange" "Exchange; tells repeated tickers apart",
    AssetClass "asset_class" Text "Asset class" "Asset class; cash, bonds and derivatives are left out",
    Issuer "issuer" Text "Issuer" "Company that issued the security; defaults to the id",
    Group "group" Text "Group entity" "Group entity that controls the issuer; defaults to the issuer",
    Country "country" Text "Country" "Country name, alias or ISO code",
    Market "market" Text "Market" "FM, EM or DM",
    Sector "sector" Text "Sector" "GICS sector name, alias or code",
    Industry "industry" Text "Industry" "GICS industry name, alias or code",
    Segment "segment" Text "Size segment" "large, mid or small",
    AsOf "as_of" Date "Date" "Date of the data, if the title does not give it",
    Price "price" Number "Price" "Price, for drift between reviews",
    Shares "shares" Number "Shares" "Number of shares; with the price, it stands in for a lacking market value",
    Atvr "atvr_12m" Ratio "Traded value ratio" "12-month annualised traded value ratio",
    LowForeignRoom "low_foreign_room" Flag "Low foreign room" "Whether little room is left for foreign investors",
    ListedOn "listed_on" Date "Listing date" "First trading day",
    Suspended "suspended" Flag "Suspended" "Whether trading is suspended",
    NewToParent "new_to_parent" Flag "New to parent" "Whether it joined the parent after the last May or November review",
    InSelection "in_selection" Flag "In selection" "Whether it passed the last Selection (ESG) step",
    ForwardPe "fwd_pe" Number "Forward P/E" "Forward price to earnings",
    Pe "pe" Number "P/E" "Trailing price to earnings; substitutes for fwd_pe",
    Pb "pb" Number "P/B" "Price to book",
    EvCfo "ev_cfo" Number "EV/CFO" "Enterprise value to operating cash flow",
    PriceToCashEarnings "p_ce" Number "Price to cash earnings" "Price to cash earnings; substitutes for ev_cfo",
    Roe "roe" Ratio "Return on equity" "Return on equity",
    DebtToEquity "debt_to_equity" Ratio "Debt to equity" "Debt to equity",
    EarningsVariability "earnings_variability" Ratio "Earnings variability" "Deviation of yearly earnings growth",
    EsgRating "esg_rating" Text "ESG rating" "AAA to CCC",
    EsgScore "esg_score" Number "ESG score" "ESG score, 0 to 10",
    ControversyScore "controversy_score" Number "Controversy score" "0 (most severe) to 10",
    ExcludedBusiness "excluded_business" Flag "Excluded business" "Whether it is in an excluded line of business",
    RevenueFirearms "revenue_civilian_firearms" Ratio "Revenue from civilian firearms" "Revenue share from civilian firearms",
    RevenueTobacco "revenue_tobacco" Ratio "Revenue from tobacco" "Revenue share from tobacco",
    RevenueCoalMining "revenue_thermal_coal_mining" Ratio "Revenue from thermal coal mining" "Revenue share from mining thermal coal",
    RevenueUnconventional "revenue_unconventional_oil_gas" Ratio "Revenue from unconventional oil and gas" "Revenue share from unconventional oil and gas",
    RevenueCoalPower "revenue_coal_power" Ratio "Revenue from coal power" "Revenue share from coal power",
    RevenuePalmOil "revenue_palm_oil" Ratio "Revenue from palm oil" "Revenue share from palm oil",
    RevenueArctic "revenue_arctic_oil_gas" Ratio "Revenue from arctic oil and gas" "Revenue share from arctic oil and gas",
    RevenueAlcohol "revenue_alcohol" Ratio "Revenue from alcohol" "Revenue share from alcohol",
    RevenueWeapons "revenue_conventional_weapons" Ratio "Revenue from conventional weapons" "Revenue share from conventional weapons",
    RevenueGambling "revenue_gambling" Ratio "Revenue from gambling" "Revenue share from gambling",
    RevenueNuclearPower "revenue_nuclear_power" Ratio "Revenue from nuclear power" "Revenue share from nuclear power",
    TradedValue "atv_6m" Money "Traded value" "Six-month annualised traded value, US dollars",
    YieldExposure "yield_exposure" Number "Yield exposure" "Dividend yield factor exposure",
    BetaExposure "beta_exposure" Number "Beta exposure" "Beta factor exposure",
    ResvolExposure "resvol_exposure" Number "Residual volatility exposure" "Residual volatility factor exposure",
    DividendYield "dividend_yield" Ratio "Dividend yield" "Raw stand-in for yield_exposure",
    Beta "beta" Number "Beta" "Raw stand-in for beta_exposure",
    ResidualVolatility "residual_volatility" Ratio "Residual volatility" "Raw stand-in for resvol_exposure",
    Factor "factor" Number "Factor" "In a weights file: weight over parent weight",
    CountryFactor "country_factor" Number "Country factor" "In a fem-select weights file: the country capping factor",
    YearsUnselected "years_unselected" Number "Years unselected" "In a workforce weights file: years since the country last passed",
}

impl Field {
    pub fn from_key(key: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|field| field.key() == key)
    }

    pub fn is_revenue_share(self) -> bool {
        (Self::RevenueFirearms..=Self::RevenueNuclearPower).contains(&self)
    }
}
