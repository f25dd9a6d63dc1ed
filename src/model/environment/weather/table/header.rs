//! A table's header, and the column that it offers for each role.

use super::providers::{HeaderNames, Provider};
use super::vocabulary::{Meaning, Period, VOCABULARY, meaning, role_at_start};
use crate::input::{Problem, Result, agreed, squeezed};
use crate::model::environment::weather::read_as::{NO_COLUMN, ReadAs, Role, column_mend};

/// The roles that a table's weather can have.
const WEATHER_ROLES: [Role; 6] = [
    Role::Tmin,
    Role::Tmax,
    Role::Temperature,
    Role::Rain,
    Role::Radiation,
    Role::Sunshine,
];

pub struct Header {
    /// As written; empty for a column without a name.
    pub labels: Vec<String>,
    pub names: HeaderNames,
    pub provider: &'static Provider,
    /// What each label says, if it is one of weather.
    pub meanings: Vec<Option<Meaning>>,
}

impl Header {
    /// `under` is the row under the labels, if that may hold units.
    pub fn new(labels: Vec<String>, under: &[String]) -> Self {
        let names = HeaderNames::of(&labels);
        let cell_under = |column: usize| under.get(column).map_or("", String::as_str);
        let provider = Provider::of(&names);
        let mut meanings: Vec<_> = labels
            .iter()
            .enumerate()
            .map(|(column, label)| meaning(label, cell_under(column)))
            .collect();
        // The provider knows its own headers better: DWD's TNK is not in kelvins.
        for column in provider
            .columns
            .values()
            .filter_map(|known| names.find(known))
        {
            meanings[column] = None;
        }
        Self {
            labels,
            names,
            provider,
            meanings,
        }
    }

    /// Its columns, up to the last that has a name.
    pub fn width(&self) -> usize {
        self.labels
            .iter()
            .rposition(|label| !label.is_empty())
            .map_or(0, |last| last + 1)
    }

    /// A column's label, or its number if it has none.
    pub fn shown(&self, column: usize) -> String {
        match &*self.labels[column] {
            "" => (column + 1).to_string(),
            label => label.to_owned(),
        }
    }

    /// Lists the columns, for a refusal.
    pub fn listed(&self) -> String {
        if self.labels.iter().all(String::is_empty) {
            return agreed(format!(
                "it has {} columns without names",
                self.labels.len()
            ));
        }
        let columns: Vec<String> = (0..self.labels.len())
            .map(|column| self.shown(column))
            .collect();
        format!("its columns are: {}", columns.join(", "))
    }

    /// The columns that a user's words may mean: those of that label, or else that of that number.
    fn called(&self, words: &str) -> Vec<usize> {
        let with = |is_it: &dyn Fn(&str) -> bool| -> Vec<usize> {
            (0..self.labels.len())
                .filter(|&column| is_it(&self.labels[column]))
                .collect()
        };
        let name = squeezed(words);
        let readings = [
            with(&|label| label == words),
            with(&|label| !name.is_empty() && squeezed(label) == name),
            Vec::from_iter(self.names.find(&name)),
            Vec::from_iter(
                words
                    .parse::<usize>()
                    .ok()
                    .filter(|number| (1..=self.labels.len()).contains(number))
                    .map(|number| number - 1),
            ),
        ];
        readings
            .into_iter()
            .find(|columns| !columns.is_empty())
            .unwrap_or_default()
    }

    /// Refuses a column that the user names and the table lacks, or has twice.
    pub fn require_given(&self, read_as: &ReadAs) -> Result<()> {
        for (role, ..) in Role::NAMES {
            let Some(words) = read_as.column(role).filter(|&words| words != NO_COLUMN) else {
                continue;
            };
            let cause = match self.called(words).len() {
                0 => format!("there is no column `{words}`; {}", self.listed()),
                1 => continue,
                count => format!("{count} columns are called `{words}`"),
            };
            return Err(Problem::new(cause, column_mend(role, "2")));
        }
        Ok(())
    }

    /// The columns that may hold a role, from the best: the user's, the provider's, or those whose
    /// labels say so. A column that the user has given a role has no other.
    pub fn offers(&self, role: Role, read_as: &ReadAs) -> Vec<usize> {
        if let Some(words) = read_as.column(role) {
            return if words == NO_COLUMN {
                Vec::new()
            } else {
                self.called(words)
            };
        }
        let known = self
            .provider
            .columns
            .get(&role)
            .and_then(|names| self.names.find(names));
        let mut columns = known.map_or_else(|| self.by_label(role), |column| vec![column]);
        let given: Vec<usize> = read_as
            .columns
            .values()
            .flat_map(|words| self.called(words))
            .collect();
        columns.retain(|column| !given.contains(column));
        columns
    }

    fn by_label(&self, role: Role) -> Vec<usize> {
        let columns = 0..self.labels.len();
        let mut ranked: Vec<_> = if role.quantity().is_some() {
            columns
                .filter_map(|column| Some((self.rank(column, role)?, column)))
                .collect()
        } else {
            let rank = |column: usize| VOCABULARY.rank_as(role, &self.labels[column]);
            columns
                .filter_map(|column| Some(((rank(column)?, Period::Unsaid), column)))
                .collect()
        };
        ranked.sort_unstable();
        ranked.into_iter().map(|(_, column)| column).collect()
    }

    /// How well a column fits a role of weather; the lower, the better.
    fn rank(&self, column: usize, role: Role) -> Option<(usize, Period)> {
        let meaning = self.meanings[column].filter(|meaning| meaning.role == role)?;
        let is_bare = |role| {
            self.meanings
                .iter()
                .flatten()
                .any(|other| other.role == role && other.rank.is_none())
        };
        match meaning.rank {
            // No name of an extreme is better than another, but a mean of extremes is worse.
            Some(_) if role <= Role::Tmax => {
                Some((usize::from(meaning.period == Period::Mean), Period::Unsaid))
            }
            Some(rank) => Some((rank, meaning.period)),
            // "Min" is a temperature only beside "Max".
            None => (is_bare(Role::Tmin) && is_bare(Role::Tmax)).then_some((2, Period::Unsaid)),
        }
    }

    /// The column of a role of weather. Two that fit as well are refused, unless they name
    /// different units, and so are one measurement written twice.
    pub fn weather_column(&self, role: Role, read_as: &ReadAs) -> Result<Option<usize>> {
        let offers = self.offers(role, read_as);
        if let [first, second, ..] = offers[..]
            && self.rank(first, role) == self.rank(second, role)
        {
            let unit = |column: usize| self.meanings[column].and_then(|meaning| meaning.unit);
            if unit(first)
                .zip(unit(second))
                .is_none_or(|(one, other)| one == other)
            {
                return Err(self.several(role, first, second));
            }
        }
        Ok(offers.first().copied())
    }

    fn several(&self, role: Role, first: usize, second: usize) -> Problem {
        let cause = format!(
            "two columns hold {}: `{}` and `{}`",
            role.name(),
            self.labels[first],
            self.labels[second]
        );
        let pick = column_mend(role, &(first + 1).to_string());
        Problem::new(
            cause,
            format_args!("keep the columns of one model or sensor; or {pick}"),
        )
    }

    /// The columns whose labels start as those of a role do, but are not understood.
    pub fn near_misses(&self, role: Role) -> Vec<usize> {
        let is_near = |column: &usize| {
            self.meanings[*column].is_none() && role_at_start(&self.labels[*column]) == Some(role)
        };
        (0..self.labels.len()).filter(is_near).collect()
    }

    /// The refusal of a table in which no weather is recognised.
    pub fn no_weather(&self) -> Problem {
        if let [first, second, ..] = self.near_misses(Role::Tmax)[..] {
            return self.several(Role::Tmax, first, second);
        }
        let cause = format!("no header of daily weather was found; {}", self.listed());
        Problem::new(
            cause,
            column_mend(Role::Tmax, &self.labels.len().min(2).to_string()),
        )
    }

    /// How many roles of weather it has a column for.
    pub fn weather_count(&self, read_as: &ReadAs) -> usize {
        let has = |role: &&Role| !self.offers(**role, read_as).is_empty();
        WEATHER_ROLES.iter().filter(has).count()
    }

    pub fn names_dates(&self, read_as: &ReadAs) -> bool {
        let has = |role| !self.offers(role, read_as).is_empty();
        [Role::Date, Role::Year, Role::DayOfYear]
            .into_iter()
            .any(has)
    }
}
