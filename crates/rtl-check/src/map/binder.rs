//! Parses the fields of a map, against the signals of a dump.

use files::Result;
use files::ron::RonFile;
use hw_model::Architecture;
use waveform::expr::{Expr, Names, parse};

use super::file::CONTEXT;

/// Parses the expressions in a map's fields, and gives each error its place in the file.
pub(crate) struct Binder<'a, 'n> {
    pub(crate) file: &'a RonFile,
    pub(crate) names: &'a mut Names<'n>,
    /// The number of the context that is being bound, which replaces `$context`.
    pub(crate) context: String,
    pub(crate) architecture: &'a Architecture,
}

impl Binder<'_, '_> {
    pub(crate) fn bus(&mut self, field: &str, text: &str) -> Result<Expr> {
        let expr = parse(&text.replace(CONTEXT, &self.context), self.names)
            .and_then(|expr| self.names.bus(expr));
        expr.map_err(|message| self.file.error_in(field, message))
    }

    pub(crate) fn number(&mut self, field: &str, text: &str) -> Result<Expr> {
        let expr = parse(&text.replace(CONTEXT, &self.context), self.names)
            .and_then(|expr| self.names.number(expr));
        expr.map_err(|message| self.file.error_in(field, message))
    }

    pub(crate) fn optional(&mut self, field: &str, text: &Option<String>) -> Result<Option<Expr>> {
        text.as_ref()
            .map(|text| self.number(field, text))
            .transpose()
    }
}
