//! What the name of a column says: which variable it holds, and in what unit.

use super::reading::{RADIATION, RAIN, SUNSHINE, TMAX, TMIN};
use crate::input::UnitSystem;

/// Takes a value to the model's unit.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct UnitConversion {
    zero: f64,
    factor: f64,
}

const fn times(factor: f64) -> UnitConversion {
    UnitConversion { zero: 0.0, factor }
}
const FAHRENHEIT: UnitConversion = UnitConversion {
    zero: 32.0,
    factor: 5.0 / 9.0,
};
/// From W/m² through a day to MJ/m².
const WATTS: UnitConversion = times(0.0864);

impl UnitConversion {
    /// The value in the model's unit, without the noise of conversion.
    pub fn apply(self, value: f64) -> f64 {
        if self == times(1.0) {
            value
        } else {
            ((value - self.zero) * self.factor * 1e6).round() / 1e6
        }
    }

    /// The scale of a variable whose column names no unit.
    pub fn assumed(variable: usize, units: UnitSystem) -> Self {
        match (variable, units) {
            (TMIN | TMAX, UnitSystem::Imperial) => FAHRENHEIT,
            (RAIN, UnitSystem::Imperial) => times(25.4),
            (TMIN | TMAX | RAIN | SUNSHINE, UnitSystem::Tenths) => times(0.1),
            _ => times(1.0),
        }
    }

    /// Whether it is of a flux, which is averaged over the hours and not summed.
    pub fn is_flux(self) -> bool {
        self == WATTS
    }
}

/// Units by their spellings, which have letters and digits alone.
type Spellings = &'static [(&'static str, UnitConversion)];

const DEGREES: Spellings = &[
    ("c oc degc degreesc celsius 度 摄氏度", times(1.0)),
    ("f of degf degreesf fahrenheit", FAHRENHEIT),
    (
        "k kelvin",
        UnitConversion {
            zero: 273.15,
            factor: 1.0,
        },
    ),
    ("01c 01degc", times(0.1)),
];
const DEPTHS: Spellings = &[
    ("mm mmd mmd1 mmday 毫米", times(1.0)),
    ("in inch inches", times(25.4)),
    ("cm", times(10.0)),
    ("01mm", times(0.1)),
];
const ENERGIES: Spellings = &[
    ("mj mjm2 mjm2d mjm2d1 mjm2day mjm2day1", times(1.0)),
    ("kj kjm2 kjm2d kjm2d1 kjm2day", times(0.001)),
    ("kwh kwhm2 kwhm2d kwhm2day kwhrm2day", times(3.6)),
    ("whm2 whm2day", times(0.0036)),
    ("jcm2 001mjm2", times(0.01)),
    ("wm2", WATTS),
];
const HOURS: Spellings = &[
    ("h hr hrs hour hours 小时", times(1.0)),
    ("min minutes", times(1.0 / 60.0)),
    ("s", times(1.0 / 3600.0)),
    ("01h 01小时", times(0.1)),
];

/// For each variable: its names, from the most fitting, and its units.
const KNOWN: [(&str, Spellings); 5] = [
    (
        "tmin mint mintemp tempmin mintemperature minimumtemperature temperaturemin temperatureminimum minairtemp t2mmin temperature2mmin \
      tairmin temmin tn 最低气温 日最低气温 最低温度 最低温",
        DEGREES,
    ),
    (
        "tmax maxt maxtemp tempmax maxtemperature maximumtemperature temperaturemax temperaturemaximum maxairtemp t2mmax temperature2mmax \
      tairmax temmax tx 最高气温 日最高气温 最高温度 最高温",
        DEGREES,
    ),
    (
        "precipitationsum precipitation prectotcorr prectot prcp2020 pretime2020 prcp precip totalprecip prec rainsum rainfall rain dailyrain rr \
      2020时累计降水量 2020时降水量 降水量 日降水量 降雨量 降水",
        DEPTHS,
    ),
    (
        "radiation srad radn solarradiation globalradiation irradiation irrad allskysfcswdwn shortwaveradiationsum shortwaveradiation \
      太阳辐射 总辐射 太阳总辐射 辐射",
        ENERGIES,
    ),
    (
        "sunshine sunshineduration sunhours sunh ssd ssh tsun 日照时数 日照",
        HOURS,
    ),
];
/// The air's temperature, of an hour or as a day's two extremes in one cell.
const AIR: &str = "temperature2m t2m temperature airtemperature temp tair 气温 温度";

/// A column that holds weather.
#[derive(Clone, Copy, Debug)]
pub struct Column {
    pub index: usize,
    /// Its unit, where its name gives one.
    pub scale: Option<UnitConversion>,
    /// The place of its name in the list; of two columns the lower is used.
    pub rank: usize,
}

fn unit(units: Spellings, spelling: &str) -> Option<UnitConversion> {
    units
        .iter()
        .find(|(spellings, _)| spellings.split(' ').any(|known| known == spelling))
        .map(|(_, scale)| *scale)
}

/// The unit of radiation that a spelling names.
pub fn energy(spelling: &str) -> Option<UnitConversion> {
    unit(ENERGIES, spelling)
}

/// A column with a unit that is not known is none, so it is never misread.
fn matching(header: &[String], (names, units): (&str, Spellings)) -> Vec<Column> {
    let column = |(index, column): (usize, &String)| {
        names
            .split_whitespace()
            .enumerate()
            .find_map(|(rank, name)| match column.strip_prefix(name)? {
                "" => Some(Column {
                    index,
                    scale: unit(units, "min").filter(|_| name == "tsun"),
                    rank,
                }),
                spelling => Some(Column {
                    index,
                    scale: Some(unit(units, spelling)?),
                    rank,
                }),
            })
    };
    let mut columns: Vec<Column> = header.iter().enumerate().filter_map(column).collect();
    columns.sort_by_key(|column| column.rank);
    columns
}

/// The columns that may hold a variable, from the most fitting.
pub fn of(variable: usize, header: &[String]) -> Vec<Column> {
    matching(header, KNOWN[variable])
}

/// The column of air temperature.
pub fn air(header: &[String]) -> Option<Column> {
    matching(header, (AIR, DEGREES)).first().copied()
}

/// Whether a header names any weather.
pub fn any(header: &[String]) -> bool {
    [TMIN, TMAX, RAIN, RADIATION]
        .into_iter()
        .any(|variable| !of(variable, header).is_empty())
        || air(header).is_some()
}

/// The place of the first of these names that the header has.
pub fn named(header: &[String], names: &str) -> Option<usize> {
    names
        .split(' ')
        .find_map(|name| header.iter().position(|column| column == name))
}
