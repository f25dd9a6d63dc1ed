//! A step of turns as a farming season: what its file says, its forecast, and what its page shows.

mod forecast;

use serde::{Deserialize, Serialize};

pub use forecast::TurnRain;

/// What comes before a name for its gain over the last turn, as in `new.leached_kg_ha`.
pub const NEW: &str = "new";

/// The `season` of a step. One that leaves a list out has that of the last season before it.
#[derive(Clone, Deserialize)]
#[serde(deny_unknown_fields, rename = "Season")]
pub struct SeasonRules {
    /// The standard deviation of the logarithm of the forecast over the rain.
    #[serde(default)]
    pub forecast_error: f64,
    /// The share of forecasts that are of another turn's rain altogether.
    #[serde(default)]
    pub forecast_misses: f64,
    /// The leached nitrogen at which the well is shown as foul.
    pub foul_well_kg_ha: f64,
    /// Texts, each with a formula. The first that holds on the eve of a turn is shown.
    #[serde(default)]
    pub news: Vec<(String, String)>,
    /// The same, of the plot of the first run `beside`.
    #[serde(default)]
    pub rival_news: Vec<(String, String)>,
    /// The figures of the receipt. Each choice is valued by the last.
    #[serde(default)]
    pub accounts: Vec<String>,
}

impl SeasonRules {
    /// Fills the lists that are left out.
    pub fn inherit(&mut self, earlier: &Self) {
        fn fill<T: Clone>(own: &mut Vec<T>, earlier: &[T]) {
            if own.is_empty() {
                own.extend_from_slice(earlier);
            }
        }
        fill(&mut self.news, &earlier.news);
        fill(&mut self.rival_news, &earlier.rival_news);
        fill(&mut self.accounts, &earlier.accounts);
    }
}

/// A season's part of a page.
#[derive(Clone, Debug, Deserialize, Serialize)]
pub struct SeasonPage {
    /// For every turn. The window keeps back those that are still to come.
    pub rain: Vec<TurnRain>,
    /// On the eve of the next turn: of the student's plot, and of the rival's.
    pub news: Vec<String>,
    /// Of the last finished try, unless another has been begun.
    pub receipt: Option<Receipt>,
}

/// What a finished season came to.
#[derive(Clone, Debug, Deserialize, Serialize)]
pub struct Receipt {
    /// The label of each account, with the student's figure and then any rival's.
    pub accounts: Vec<(String, Vec<String>)>,
    pub choices: Vec<ValuedChoice>,
}

/// One dose, or several of a kind that followed one another.
#[derive(Clone, Debug, Deserialize, Serialize)]
pub struct ValuedChoice {
    /// The name of its control.
    pub control: String,
    /// The days of its first dose and of its last.
    pub days: (i64, i64),
    pub amount: f64,
    /// The last account, less what that would be without this choice.
    pub gain: f64,
}
