//! The line of a file that an error points at.

use std::ops::Range;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

/// The most characters that are shown of each part of a line: before the fault, the fault itself, and after
/// it.
const KEPT: usize = 70;

/// One line of a file, with the part that is at fault underlined.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Excerpt {
    /// The number of the line, from 1.
    pub(crate) line: usize,
    /// The column at which the fault begins, in characters and from 1.
    pub(crate) column: usize,
    text: String,
    underlined: Range<usize>,
}

fn printable(text: &str, skipped: usize) -> String {
    let kept: String = text.chars().skip(skipped).take(KEPT).collect();
    kept.replace(char::is_control, " ")
}

impl Excerpt {
    /// Takes from `text` the line in which the bytes `span` begin.
    pub(crate) fn new(text: &str, span: Range<usize>) -> Self {
        let (above, rest) = text.split_at(text.floor_char_boundary(span.start));
        let before = above.rsplit('\n').next().unwrap_or("");
        let rest = rest.lines().next().unwrap_or("");
        let (place, after) = rest.split_at(rest.floor_char_boundary(span.len()));

        let column = before.chars().count();
        let mut shown = printable(before, column.saturating_sub(KEPT));
        let start = shown.len();
        shown += &printable(place, 0);
        let underlined = start..shown.len();
        if place.chars().count() <= KEPT {
            shown += &printable(after, 0);
        }
        Self {
            line: above.matches('\n').count() + 1,
            column: column + 1,
            text: shown,
            underlined,
        }
    }

    pub(crate) fn render(&self, renderer: Renderer) -> String {
        let snippet = Snippet::source(&self.text)
            .line_start(self.line)
            .annotation(AnnotationKind::Primary.span(self.underlined.clone()));
        renderer.render(&[Group::with_level(Level::ERROR).element(snippet)])
    }
}

#[test]
fn any_span_of_any_text_can_be_shown() {
    let text = "\n\t(name: \"极\u{301}\x1b[2J\u{9b}\",\r\n".to_string() + &"é ".repeat(90);
    for start in 0..text.len() + 2 {
        for length in [0, 1, 5, 400] {
            let shown = Excerpt::new(&text, start..start + length).render(Renderer::plain());
            assert!(shown.contains('^'), "{start} {length}\n{shown}");
            assert!(!shown.replace('\n', "").contains(char::is_control));
        }
    }
}
