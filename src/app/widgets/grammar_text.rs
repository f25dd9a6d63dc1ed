//! A grammar as coloured text.

use bevy_egui::egui::text::{LayoutJob, TextFormat};
use bevy_egui::egui::{FontId, Stroke};

use super::theme;
use crate::model::lsystem::GrammarError;

/// The text with its comments dimmed, and its fault underlined on a tinted line.
pub fn marked(text: &str, fault: Option<&GrammarError>) -> LayoutJob {
    let mut job = LayoutJob::default();
    for (number, line) in (1..).zip(text.split_inclusive('\n')) {
        let span = fault
            .filter(|fault| fault.line == number)
            .map(|fault| fault.span.clone());
        let comment = line.find('#').unwrap_or(line.len());
        let span = span.filter(|span| line.get(span.clone()).is_some());
        let mut cuts: Vec<usize> = [0, comment, line.len()]
            .into_iter()
            .chain(span.iter().flat_map(|span| [span.start, span.end]))
            .collect();
        cuts.sort_unstable();
        for part in cuts.windows(2).filter(|part| part[0] < part[1]) {
            let mut format = TextFormat::simple(
                FontId::monospace(12.0),
                if part[0] < comment {
                    theme::TEXT
                } else {
                    theme::MUTED
                },
            );
            if let Some(span) = &span {
                let is_at_fault = span.contains(&part[0]);
                format.background =
                    theme::ALERT.gamma_multiply(if is_at_fault { 0.45 } else { 0.12 });
                format.underline = if is_at_fault {
                    Stroke::new(1.5_f32, theme::ALERT)
                } else {
                    Stroke::NONE
                };
            }
            job.append(&line[part[0]..part[1]], 0.0, format);
        }
    }
    if text.is_empty() {
        job.append(
            "",
            0.0,
            TextFormat::simple(FontId::monospace(12.0), theme::TEXT),
        );
    }
    job
}
