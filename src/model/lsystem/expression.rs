//! The arithmetic of parameters, conditions and weights. False is 0, and true is 1.

use super::cursor::LineCursor;
use super::error::GrammarError;
use crate::input::suggest;
use crate::math::Key;

/// Bounds the recursion of reading an expression and of working it out.
const MAX_TERMS: usize = 200;

type Operation = fn(f64, f64) -> f64;

/// Each operator with its precedence; longer marks come before their own beginnings.
const OPERATORS: [(&str, u8, Operation); 15] = [
    ("||", 1, |_, b| f64::from(b != 0.0)),
    ("&&", 2, |_, b| f64::from(b != 0.0)),
    ("==", 3, |a, b| f64::from(a == b)),
    ("=", 3, |a, b| f64::from(a == b)),
    ("!=", 3, |a, b| f64::from(a != b)),
    ("<=", 3, |a, b| f64::from(a <= b)),
    (">=", 3, |a, b| f64::from(a >= b)),
    ("<", 3, |a, b| f64::from(a < b)),
    (">", 3, |a, b| f64::from(a > b)),
    ("+", 4, |a, b| a + b),
    ("-", 4, |a, b| a - b),
    ("*", 5, |a, b| a * b),
    ("/", 5, |a, b| a / b),
    ("%", 5, f64::rem_euclid),
    ("^", POWER, libm::pow),
];
const POWER: u8 = 6;

/// Each function with the number of its arguments. Angles are in degrees.
const FUNCTIONS: [(&str, usize, Operation); 9] = [
    ("min", 2, f64::min),
    ("max", 2, f64::max),
    ("abs", 1, |a, _| a.abs()),
    ("floor", 1, |a, _| a.floor()),
    ("sqrt", 1, |a, _| a.sqrt()),
    ("exp", 1, |a, _| libm::exp(a)),
    ("log", 1, |a, _| libm::log(a)),
    ("sin", 1, |a, _| libm::sin(a.to_radians())),
    ("cos", 1, |a, _| libm::cos(a.to_radians())),
];

/// A tree of operations.
#[derive(Clone, Debug)]
pub enum Expression {
    Number(f64),
    Parameter(usize),
    Setting(usize),
    /// The steps since the module being rewritten was born.
    Age,
    /// A draw between two values.
    Random(Box<[Self; 2]>),
    /// An operator or a function, by its mark or name.
    Apply(&'static str, Operation, Box<[Self; 2]>),
}

/// The names that an expression may use.
pub struct BindingNames<'a> {
    /// Those of the rule's parameters.
    pub parameters: &'a [&'a str],
    /// Those given by `let`.
    pub settings: &'a [(String, f64)],
}

/// The values that an expression may use.
pub struct Bindings<'a> {
    pub parameters: &'a [f64],
    pub settings: &'a [f64],
    /// The age of the module being rewritten.
    pub age: f64,
    /// The address of the next random draw.
    pub key: Key,
}

impl Expression {
    /// Reads as much as makes one expression.
    pub fn parse(cursor: &mut LineCursor, names: &BindingNames) -> Result<Self, GrammarError> {
        Parser {
            cursor,
            names,
            terms: 0,
        }
        .above(0)
    }

    /// Its value, or why it has none.
    #[inline(always)]
    pub fn value(&self, scope: &mut Bindings) -> Result<f64, Undefined> {
        match self {
            Self::Number(number) => Ok(*number),
            Self::Parameter(slot) => Ok(scope.parameters[*slot]),
            Self::Setting(slot) => Ok(scope.settings[*slot]),
            Self::Age => Ok(scope.age),
            Self::Random(ends) => Self::draw(ends, scope),
            Self::Apply(name, operation, operands) => {
                Self::apply(name, *operation, operands, scope)
            }
        }
    }

    fn draw(ends: &[Self; 2], scope: &mut Bindings) -> Result<f64, Undefined> {
        let low = ends[0].value(scope)?;
        let high = ends[1].value(scope)?;
        scope.key = scope.key.child(0);
        Some(low + (high - low) * scope.key.unit())
            .filter(|value| value.is_finite())
            .ok_or(Undefined(Some("random")))
    }

    fn apply(
        name: &'static str,
        operation: Operation,
        operands: &[Self; 2],
        scope: &mut Bindings,
    ) -> Result<f64, Undefined> {
        let first = operands[0].value(scope)?;
        match name.as_bytes()[0] {
            b'&' if first == 0.0 => return Ok(0.0),
            b'|' if first != 0.0 => return Ok(1.0),
            _ => {}
        }
        let second = operands[1].value(scope)?;
        Some(operation(first, second))
            .filter(|value| value.is_finite())
            .ok_or_else(|| {
                Undefined(Some(name).filter(|_| second != 0.0 || !matches!(name, "/" | "%")))
            })
    }
}

/// Why an expression has no value: the operation that gave none, or else a division by zero.
#[derive(Clone, Copy, Debug)]
pub struct Undefined(Option<&'static str>);

impl std::fmt::Display for Undefined {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self.0 {
            Some(name) => write!(f, "gets no finite number from `{name}`"),
            None => write!(f, "divides by zero"),
        }
    }
}

struct Parser<'a, 'b> {
    cursor: &'a mut LineCursor<'b>,
    names: &'a BindingNames<'a>,
    terms: usize,
}

impl Parser<'_, '_> {
    /// An expression whose operators all bind more tightly than `precedence`.
    fn above(&mut self, precedence: u8) -> Result<Expression, GrammarError> {
        let mut left = self.term()?;
        while let Some((mark, own, operation)) = OPERATORS
            .into_iter()
            .find(|(mark, ..)| self.cursor.rest().starts_with(mark))
            .filter(|(_, own, _)| *own > precedence)
        {
            self.cursor.eat(mark);
            let right = self.above(own - u8::from(own == POWER))?;
            left = Expression::Apply(mark, operation, Box::new([left, right]));
        }
        Ok(left)
    }

    fn term(&mut self) -> Result<Expression, GrammarError> {
        let start = self.cursor.place();
        self.terms += 1;
        if self.terms > MAX_TERMS {
            return Err(self.cursor.fault(
                start,
                format!("this expression has over {MAX_TERMS} terms"),
                "shorten it",
            ));
        }
        let signs: [(&str, Operation); 3] = [
            ("-", |a, _| -a),
            ("+", |a, _| a),
            ("!", |a, _| f64::from(a == 0.0)),
        ];
        if let Some((mark, operation)) = signs.into_iter().find(|(mark, _)| self.cursor.eat(mark)) {
            return Ok(Expression::Apply(
                mark,
                operation,
                Box::new([self.above(POWER - 1)?, Expression::Number(0.0)]),
            ));
        }
        if self.cursor.eat("(") {
            let inner = self.above(0)?;
            return self.expect(")").map(|()| inner);
        }
        match self.cursor.name() {
            Some(name) if self.cursor.eat("(") => self.call(name, start),
            Some(name) => self.variable(name, start),
            None => self.number(),
        }
    }

    fn expect(&mut self, mark: &str) -> Result<(), GrammarError> {
        let mend = "check the round brackets, and the commas between them";
        if self.cursor.eat(mark) {
            Ok(())
        } else {
            Err(self.cursor.unexpected(&format!("`{mark}`"), mend))
        }
    }

    fn number(&mut self) -> Result<Expression, GrammarError> {
        let rest = self.cursor.rest();
        let mut last = ' ';
        let length = rest.find(|letter: char| {
            let is_signed =
                "eE".contains(std::mem::replace(&mut last, letter)) && "+-".contains(letter);
            !(letter.is_ascii_digit() || ".eE".contains(letter) || is_signed)
        });
        let length = length.unwrap_or(rest.len());
        let number = rest[..length]
            .parse()
            .ok()
            .filter(|number: &f64| number.is_finite());
        let number = number.ok_or_else(|| {
            self.cursor
                .unexpected("a number or a name", "write one, as in 0.5 or x")
        })?;
        self.cursor.take(length);
        Ok(Expression::Number(number))
    }

    fn variable(&self, name: &str, start: usize) -> Result<Expression, GrammarError> {
        let BindingNames {
            parameters,
            settings,
        } = self.names;
        let settings = || settings.iter().map(|(known, _)| known.as_str());
        let found = parameters
            .iter()
            .position(|known| *known == name)
            .map(Expression::Parameter);
        let found = found.or_else(|| {
            settings()
                .position(|known| known == name)
                .map(Expression::Setting)
        });
        found
            .or((name == "age").then_some(Expression::Age))
            .ok_or_else(|| {
                let known = parameters.iter().copied().chain(settings()).chain(["age"]);
                self.cursor.fault(
                    start,
                    format!("`{name}` is no parameter of this rule, and no `let` above names it"),
                    suggest(name, known),
                )
            })
    }

    fn call(&mut self, name: &str, start: usize) -> Result<Expression, GrammarError> {
        let function = FUNCTIONS.into_iter().find(|(known, ..)| *known == name);
        if function.is_none() && name != "random" {
            let known = FUNCTIONS.iter().map(|(known, ..)| *known).chain(["random"]);
            return Err(self.cursor.fault(
                start,
                format!("there is no function called `{name}`"),
                suggest(name, known),
            ));
        }
        let mut operands = Box::new([self.above(0)?, Expression::Number(0.0)]);
        if function.is_none_or(|(_, arity, _)| arity == 2) {
            self.expect(",")?;
            operands[1] = self.above(0)?;
        }
        self.expect(")")?;
        Ok(match function {
            Some((name, _, operation)) => Expression::Apply(name, operation, operands),
            None => Expression::Random(operands),
        })
    }
}
