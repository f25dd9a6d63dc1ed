//! What a class got wrong: its first answers to each question and prediction, and the goals that it missed.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::game::Game;
use super::page::ShownQuestion;
use super::record::GivenAnswer;
use crate::export::{Cell, Sheet};
use crate::input::Result;

const COLUMNS: [&str; 11] = [
    "lab",
    "step",
    "title",
    "kind",
    "asked",
    "attempted",
    "wrong",
    "skipped",
    "commonest_wrong_answer",
    "gave_that_answer",
    "right_answer",
];

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Deserialize, Serialize)]
pub enum ItemKind {
    Prediction,
    Question,
    Goal,
}

impl ItemKind {
    pub fn noun(self) -> &'static str {
        match self {
            Self::Prediction => "prediction",
            Self::Question => "question",
            Self::Goal => "goal",
        }
    }
}

/// A prediction, a question or a goal of a lab.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Deserialize, Serialize)]
pub struct LabItem {
    pub lab: String,
    /// From 1.
    pub step: usize,
    pub title: String,
    pub kind: ItemKind,
}

enum FirstAnswer {
    Skipped,
    Right,
    /// `group` is the same for the same mistake in any class, whose numbers may differ.
    Wrong {
        group: String,
        shown: String,
    },
}

/// One student's part in an item.
pub struct ItemAnswer {
    item: LabItem,
    asked: String,
    solution: String,
    first: FirstAnswer,
}

fn first_answer(question: &ShownQuestion, answers: &[GivenAnswer]) -> FirstAnswer {
    let (text, reply) = match answers.first() {
        None => return FirstAnswer::Skipped,
        Some((_, true, _)) => return FirstAnswer::Right,
        Some((text, false, reply)) => (text, reply),
    };
    match question.options.iter().find(|(_, option)| option == text) {
        Some((number, _)) => FirstAnswer::Wrong {
            group: number.to_string(),
            shown: text.clone(),
        },
        // Two students seldom give the same wrong number, so numbers are told apart by their side.
        None => FirstAnswer::Wrong {
            group: reply.clone(),
            shown: format!("{text}, or the like. {reply}"),
        },
    }
}

/// The items of the steps that the student has left behind.
pub fn answers_of(game: &Game) -> Result<Vec<ItemAnswer>> {
    let lab = &game.evaluator.lab;
    let mut answers = Vec::new();
    for step in lab.steps.iter().take(game.furthest_step()) {
        let page = game.page(step.index)?;
        let mut add = |kind, asked: &String, solution: Option<String>, first| {
            let item = LabItem {
                lab: lab.name.clone(),
                step: step.index + 1,
                title: step.title.clone(),
                kind,
            };
            answers.push(ItemAnswer {
                item,
                asked: asked.clone(),
                solution: solution.unwrap_or_default(),
                first,
            });
        };
        let record = game.record(step);
        let first_go = record.first_go.as_deref().unwrap_or(record);
        if let Some(shown) = &page.prediction {
            // One that was never put to the test is neither right nor wrong.
            let marked = shown.solution.as_ref().map_or(&[][..], |_| &shown.answers);
            let first = first_answer(shown, marked);
            add(
                ItemKind::Prediction,
                &shown.ask,
                shown.solution.clone(),
                first,
            );
        }
        if let Some(shown) = &page.question {
            let first = first_answer(shown, &first_go.answers);
            add(
                ItemKind::Question,
                &shown.ask,
                shown.solution.clone(),
                first,
            );
        }
        if let Some(goal) = page.goal.first() {
            let first = if page.is_won || page.share == 1.0 {
                FirstAnswer::Right
            } else if first_go.tries.is_empty() && page.share == 0.0 {
                FirstAnswer::Skipped
            } else {
                FirstAnswer::Wrong {
                    group: String::new(),
                    shown: String::new(),
                }
            };
            add(ItemKind::Goal, goal, None, first);
        }
    }
    Ok(answers)
}

/// How a class did on an item. Its texts have the numbers of one student's class.
#[derive(Clone, Debug, Deserialize, Serialize)]
pub struct ItemTally {
    pub item: LabItem,
    pub asked: String,
    /// The students who answered, or made a try.
    pub attempted: usize,
    /// Those of them whose first answer was wrong, or whose tries all missed the goal.
    pub wrong: usize,
    pub skipped: usize,
    /// The commonest wrong answer, and how many gave it. A goal has none.
    pub commonest: Option<(String, usize)>,
    /// Empty for a goal, and where the example's student left before it was shown.
    pub solution: String,
}

impl ItemTally {
    /// A tally for each item, with the most students wrong first.
    pub fn of<'a>(answers: impl Iterator<Item = &'a ItemAnswer>) -> Vec<Self> {
        let mut by_item: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for answer in answers {
            by_item.entry(&answer.item).or_default().push(answer);
        }
        let mut tallies: Vec<_> = by_item.values().map(|all| Self::of_item(all)).collect();
        tallies.sort_by_key(|tally| Reverse(tally.wrong));
        tallies
    }

    fn of_item(answers: &[&ItemAnswer]) -> Self {
        let mut mistakes: BTreeMap<_, (&ItemAnswer, &String, usize)> = BTreeMap::new();
        let mut skipped = 0;
        for answer in answers {
            match &answer.first {
                FirstAnswer::Skipped => skipped += 1,
                FirstAnswer::Right => {}
                FirstAnswer::Wrong { group, shown } => {
                    let known = mistakes.entry(group).or_insert((answer, shown, 0));
                    *known = match known.0.solution.is_empty() {
                        true => (answer, shown, known.2 + 1),
                        false => (known.0, known.1, known.2 + 1),
                    };
                }
            }
        }
        let commonest = mistakes.values().max_by_key(|(.., count)| *count);
        let example = commonest.map_or(answers[0], |(answer, ..)| answer);
        Self {
            item: example.item.clone(),
            asked: example.asked.clone(),
            attempted: answers.len() - skipped,
            wrong: mistakes.values().map(|(.., count)| count).sum(),
            skipped,
            commonest: commonest
                .filter(|(_, shown, _)| !shown.is_empty())
                .map(|&(_, shown, count)| (shown.clone(), count)),
            solution: example.solution.clone(),
        }
    }

    pub fn sheet(tallies: &[Self]) -> Sheet<{ COLUMNS.len() }> {
        Sheet {
            header: COLUMNS,
            rows: tallies.iter().map(Self::cells).collect(),
        }
    }

    fn cells(&self) -> [Cell; COLUMNS.len()] {
        let text = |text: &str| Cell::Text(text.to_owned());
        let count = |count: usize| Cell::Count(count as u64);
        let commonest = self.commonest.as_ref();
        [
            text(&self.item.lab),
            count(self.item.step),
            text(&self.item.title),
            text(self.item.kind.noun()),
            text(&self.asked),
            count(self.attempted),
            count(self.wrong),
            count(self.skipped),
            commonest.map_or(Cell::Empty, |(answer, _)| text(answer)),
            commonest.map_or(Cell::Empty, |(_, students)| count(*students)),
            text(&self.solution),
        ]
    }
}
