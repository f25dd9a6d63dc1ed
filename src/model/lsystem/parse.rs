//! The text of a grammar, line by line.

use super::cursor::LineCursor;
use super::error::GrammarError;
use super::expression::{BindingNames, Bindings, Expression};
use super::grammar::{CLOSE, Grammar, OPEN, Pattern, Rule, Symbol, Template};
use crate::input::Text;
use crate::math::Key;

const MAX_RULES: usize = 1000;
const MAX_NAMES: usize = 1000;
const MAX_PARAMETERS: usize = 16;
const MAX_LINE_BYTES: usize = 10_000;
const MAX_WORD_BYTES: usize = 60;
const DEFAULT_ANGLE_DEG: f64 = 45.0;

type ParseResult<T> = Result<T, GrammarError>;

impl Grammar {
    /// Reads and checks a grammar.
    pub fn parse(text: Text) -> ParseResult<Self> {
        let body = text.body.clone();
        let symbols = vec!["[".to_owned(), "]".to_owned()];
        let mut grammar = Self {
            text,
            symbols,
            settings: Vec::new(),
            angle_deg: DEFAULT_ANGLE_DEG,
            ignored: Vec::new(),
            axiom: (0, Vec::new()),
            rules: Vec::new(),
            first_rules: Vec::new(),
        };
        for (line, text) in (1..).zip(body.lines()) {
            if text.len() > MAX_LINE_BYTES
                || grammar.rules.len() >= MAX_RULES
                || grammar.settings.len() >= MAX_NAMES
            {
                let mend = format!(
                    "keep to {MAX_RULES} rules, {MAX_NAMES} names, and {MAX_LINE_BYTES} letters in a line"
                );
                return Err(grammar.fault(line, "the grammar is too long", mend));
            }
            grammar.read_line(LineCursor::new(line, text))?;
        }
        if grammar.axiom.1.is_empty() {
            return Err(grammar.fault(
                grammar.axiom.0.max(1),
                "the grammar has no axiom",
                "add a line such as `axiom: A(1)`",
            ));
        }
        let first_rule = |symbol| {
            grammar
                .rules
                .iter()
                .position(|rule| rule.module.symbol == symbol)
        };
        grammar.first_rules = (0..grammar.symbols.len()).map(first_rule).collect();
        Ok(grammar)
    }

    fn read_line(&mut self, mut cursor: LineCursor) -> ParseResult<()> {
        let start = cursor.place();
        if let Some((head, successor)) = cursor.split("->").or_else(|| cursor.split("→")) {
            let rule = self.rule(head, successor)?;
            self.rules.push(rule);
            return Ok(());
        }
        match (
            cursor.rest().is_empty(),
            cursor.name().map(str::to_lowercase).as_deref(),
            cursor.eat(":"),
        ) {
            (true, ..) => {}
            (_, Some("axiom"), true) if self.axiom.0 > 0 => {
                return Err(cursor.fault(
                    start,
                    format!("there is an axiom on line {} already", self.axiom.0),
                    "keep one",
                ));
            }
            (_, Some("axiom"), true) => self.axiom = (cursor.line, self.templates(cursor, &[])?),
            (_, Some("angle"), true) => self.angle_deg = self.constant(cursor)?,
            (_, Some("format"), true) if cursor.rest() == "1" => {}
            (_, Some("format"), true) => {
                return Err(self.fault(
                    cursor.line,
                    "this release reads format 1",
                    "open the file with a newer Phytomer",
                ));
            }
            (_, Some("ignore"), true) => {
                while let Some(symbol) = self.symbol(&mut cursor)? {
                    if symbol > CLOSE {
                        self.ignored.push(symbol);
                    }
                }
            }
            (_, Some("let"), false) => self.setting(cursor)?,
            _ => {
                let mend = "write a rule as `A -> AB`, or start the line with `axiom:`, `angle:`, `ignore:` or `let`";
                return Err(self.fault(cursor.line, "this line is not understood", mend));
            }
        }
        Ok(())
    }

    fn setting(&mut self, mut cursor: LineCursor) -> ParseResult<()> {
        let start = cursor.place();
        let name = cursor.name().filter(|_| cursor.eat("="));
        let name =
            name.ok_or_else(|| cursor.unexpected("a name and `=`", "write as in `let size = 2`"))?;
        if self.settings.iter().any(|(known, _)| known == name) {
            return Err(cursor.fault(
                start,
                format!("`{name}` has a value already"),
                "keep one `let` for each name",
            ));
        }
        let value = self.constant(cursor)?;
        self.settings.push((name.to_owned(), value));
        Ok(())
    }

    /// An expression that fills the rest of a part.
    fn whole_expression(
        &self,
        mut cursor: LineCursor,
        parameters: &[&str],
    ) -> ParseResult<Expression> {
        let expression = Expression::parse(
            &mut cursor,
            &BindingNames {
                parameters,
                settings: &self.settings,
            },
        )?;
        match cursor.rest() {
            "" => Ok(expression),
            _ => Err(cursor.unexpected(
                "an operator",
                "join the parts with one of + - * / % ^ < <= == != && ||",
            )),
        }
    }

    fn constant(&self, cursor: LineCursor) -> ParseResult<f64> {
        let line = cursor.line;
        let settings: Vec<f64> = self.settings.iter().map(|(_, value)| *value).collect();
        let mut scope = Bindings {
            parameters: &[],
            settings: &settings,
            age: 0.0,
            key: Key::new(line as u64),
        };
        let value = self.whole_expression(cursor, &[])?.value(&mut scope);
        value.map_err(|cause| self.fault(line, format!("this line {cause}"), "give a number"))
    }

    fn rule(&mut self, head: LineCursor, mut successor: LineCursor) -> ParseResult<Rule> {
        let line = head.line;
        let mut names = Vec::new();
        let (head, [left, right, condition]) = split_head(head);
        let left = left.map_or(Ok(Vec::new()), |part| self.patterns(part, &mut names))?;
        let module = match self.patterns(head.clone(), &mut names)?[..] {
            [module] if left.iter().all(|pattern| pattern.symbol > CLOSE) => module,
            [_] => {
                return Err(self.fault(
                    line,
                    "a left context has no branches",
                    "remove its square brackets",
                ));
            }
            _ => {
                let mend =
                    "name one letter, or a word in backquotes; a context goes as in `b < a > c`";
                return Err(head.fault(head.place(), "a rule rewrites exactly one module", mend));
            }
        };
        let right = right.map_or(Ok(Vec::new()), |part| self.patterns(part, &mut names))?;
        let condition = condition
            .map(|part| self.whole_expression(part, &names))
            .transpose()?;
        let weight = match self.arguments(&mut successor, &names)? {
            weights if weights.len() > 1 => {
                return Err(self.fault(line, "a rule has one weight", "write it as in (0.3)"));
            }
            mut weights => weights.pop(),
        };
        Ok(Rule {
            line,
            left,
            module,
            right,
            condition,
            weight,
            successor: self.templates(successor, &names)?,
        })
    }

    /// The next module's name, unless the part has ended.
    fn symbol(&mut self, cursor: &mut LineCursor) -> ParseResult<Option<Symbol>> {
        let start = cursor.place();
        let rest = cursor.rest();
        let name = match rest.chars().next() {
            None => return Ok(None),
            Some('`') => match rest[1..].find('`') {
                Some(length @ 1..=MAX_WORD_BYTES) => cursor.take(length + 2).trim_matches('`'),
                _ => {
                    return Err(cursor.fault(
                        start,
                        "this backquote opens no word",
                        "close a short word with a second one",
                    ));
                }
            },
            Some('(' | ')' | ',') => {
                return Err(cursor.unexpected(
                    "a module",
                    "parameters follow their module, in one pair of round brackets",
                ));
            }
            Some(letter) if letter.is_control() => {
                return Err(cursor.unexpected("a module", "remove the control character"));
            }
            Some(letter) => cursor.take(letter.len_utf8()),
        };
        let known = self.symbols.iter().position(|known| known == name);
        if known.is_none() && (self.symbols.len() >= MAX_NAMES || name.contains(char::is_control)) {
            return Err(cursor.fault(
                start,
                "this name cannot be added",
                format!("use at most {MAX_NAMES} printable names"),
            ));
        }
        self.symbols
            .extend(known.is_none().then(|| name.to_owned()));
        Ok(known.or(Some(self.symbols.len() - 1)))
    }

    /// A run of modules whose square brackets are balanced.
    fn modules<'a, T>(
        &mut self,
        mut cursor: LineCursor<'a>,
        mut read: impl FnMut(&Self, &mut LineCursor<'a>, Symbol) -> ParseResult<T>,
    ) -> ParseResult<Vec<T>> {
        let mut modules = Vec::new();
        let mut opened = Vec::new();
        loop {
            let start = cursor.place();
            let Some(symbol) = self.symbol(&mut cursor)? else {
                break;
            };
            if symbol == OPEN {
                opened.push(start);
            }
            if symbol == CLOSE && opened.pop().is_none() {
                return Err(cursor.fault(
                    start,
                    "the brackets are unbalanced: this `]` closes no branch",
                    "remove it, or add a `[`",
                ));
            }
            modules.push(read(self, &mut cursor, symbol)?);
        }
        opened.pop().map_or(Ok(modules), |start| {
            let fault = cursor.fault(
                start,
                "the brackets are unbalanced: a `[` is never closed",
                "add a `]`",
            );
            Err(GrammarError {
                span: start..start + 1,
                ..fault
            })
        })
    }

    fn templates(&mut self, cursor: LineCursor, names: &[&str]) -> ParseResult<Vec<Template>> {
        self.modules(cursor, |grammar, cursor, symbol| {
            Ok(Template {
                symbol,
                arguments: grammar.arguments(cursor, names)?,
            })
        })
    }

    fn arguments(
        &self,
        cursor: &mut LineCursor,
        parameters: &[&str],
    ) -> ParseResult<Vec<Expression>> {
        list(cursor, |cursor| {
            Expression::parse(
                cursor,
                &BindingNames {
                    parameters,
                    settings: &self.settings,
                },
            )
        })
    }

    /// Reads modules to look for, and adds the names of their parameters to `names`.
    fn patterns<'a>(
        &mut self,
        cursor: LineCursor<'a>,
        names: &mut Vec<&'a str>,
    ) -> ParseResult<Vec<Pattern>> {
        self.modules(cursor, |_, cursor, symbol| {
            let own = list(cursor, |cursor| {
                let start = cursor.place();
                let mend = "name each parameter once, and test its value after a colon";
                let name = cursor
                    .name()
                    .ok_or_else(|| cursor.unexpected("a parameter's name", mend))?;
                if names.contains(&name) {
                    return Err(cursor.fault(
                        start,
                        format!("`{name}` names two parameters"),
                        mend,
                    ));
                }
                names.push(name);
                Ok(())
            });
            Ok(Pattern {
                symbol,
                arity: own?.len(),
            })
        })
    }
}

/// The module, and what else there is of `left < module > right : condition`.
fn split_head(head: LineCursor<'_>) -> (LineCursor<'_>, [Option<LineCursor<'_>>; 3]) {
    let (head, condition) = head
        .split(":")
        .map_or((head, None), |(head, condition)| (head, Some(condition)));
    let (left, head) = head
        .split("<")
        .map_or((None, head), |(left, head)| (Some(left), head));
    let (head, right) = head
        .split(">")
        .map_or((head, None), |(head, right)| (head, Some(right)));
    // Textbooks write `*` for a context or a condition that anything meets.
    let parts = [left, right, condition].map(|part| part.filter(|part| part.rest() != "*"));
    (head, parts)
}

/// The items in round brackets, if any come next.
fn list<'a, T>(
    cursor: &mut LineCursor<'a>,
    mut item: impl FnMut(&mut LineCursor<'a>) -> ParseResult<T>,
) -> ParseResult<Vec<T>> {
    let mut items = Vec::new();
    if !cursor.eat("(") {
        return Ok(items);
    }
    loop {
        items.push(item(cursor)?);
        if cursor.eat(")") {
            return Ok(items);
        }
        if items.len() == MAX_PARAMETERS || !cursor.eat(",") {
            let mend =
                format!("close the round bracket, after at most {MAX_PARAMETERS} parameters");
            return Err(cursor.unexpected("`)`", &mend));
        }
    }
}
