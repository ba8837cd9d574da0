//! Parses text into an [`Expr`], with Verilog's precedence.

use super::build::{Built, quoted};
use super::literal::{self, integer};
use super::names::{Names, Reach};
use super::operator::{Binary, Reduction, Unary};
use super::tree::Expr;

const MAX_DEPTH: usize = 64;
/// The most operators in one expression. This also bounds the depth of a chain such as `a + a + …`.
const MAX_OPERATORS: usize = 512;
const MAX_SHIFT: i64 = 1024;
const MAX_NAME_BYTES: usize = 1024;
/// The most places at which a name is tried to end. Each character that would end an identifier is such a
/// place.
const MAX_NAME_MARKS: usize = 64;
const FUNCTIONS: &str =
    "$index, $clog2, $countones, $signed, $unsigned, $isunknown, $past, $future, $rose, $fell";

struct Parser<'a, 'n> {
    rest: &'a str,
    names: &'a mut Names<'n>,
    depth: usize,
    operators: usize,
}

/// Parses an expression, and binds the names in it to signals. The error is a message for the user.
pub fn parse(text: &str, names: &mut Names) -> Built {
    let earlier_reach = names.layout.reach;
    let mut parser = Parser {
        rest: text,
        names,
        depth: 0,
        operators: 0,
    };
    // A caller may try a name and go on without it, so an error must leave the earlier expressions their edges.
    let expr = parser
        .choice()
        .inspect_err(|_| parser.names.layout.reach = earlier_reach)?;
    if parser.rest.trim().is_empty() {
        Ok(expr)
    } else {
        Err(parser.expected("an operator, such as == or &&"))
    }
}

fn is_identifier(c: char) -> bool {
    c.is_alphanumeric() || "_$.".contains(c)
}

impl<'a> Parser<'a, '_> {
    fn expected(&self, what: &str) -> String {
        match self.rest.trim() {
            "" => format!("expected {what}, but the expression ends"),
            rest => format!("expected {what} at `{rest:.24}`"),
        }
    }

    fn eat(&mut self, token: &str) -> bool {
        let Some(rest) = self.rest.trim_start().strip_prefix(token) else {
            return false;
        };
        self.rest = rest;
        true
    }

    fn expect(&mut self, token: &str) -> Result<(), String> {
        if self.eat(token) {
            Ok(())
        } else {
            Err(self.expected(&format!("`{token}`")))
        }
    }

    fn take_while(&mut self, keep: impl Fn(char) -> bool) -> &'a str {
        let (token, rest) = self
            .rest
            .split_at(self.rest.find(|c| !keep(c)).unwrap_or(self.rest.len()));
        self.rest = rest;
        token
    }

    fn count_operator(&mut self) -> Result<(), String> {
        self.operators += 1;
        if self.operators > MAX_OPERATORS {
            return Err(format!(
                "an expression has up to {MAX_OPERATORS} operators; simplify it"
            ));
        }
        Ok(())
    }

    fn nested(&mut self, parse: impl FnOnce(&mut Self) -> Built) -> Built {
        self.depth += 1;
        if self.depth > MAX_DEPTH {
            return Err(format!(
                "an expression nests up to {MAX_DEPTH} deep; simplify it"
            ));
        }
        let expr = parse(self)?;
        self.depth -= 1;
        Ok(expr)
    }

    fn choice(&mut self) -> Built {
        self.nested(|parser| {
            let condition = parser.binary(1)?;
            if !parser.eat("?") {
                return Ok(condition);
            }
            let yes = parser.choice()?;
            parser.expect(":")?;
            let no = parser.choice()?;
            parser.names.choice(condition, yes, no)
        })
    }

    /// Takes the binary operator that comes next, if its precedence is at least `least`.
    fn operator(&mut self, least: u8) -> Option<Binary> {
        let rest = self.rest.trim_start();
        if rest.starts_with("+:") || rest.starts_with("-:") {
            return None;
        }
        let (spelling, operator) = Binary::SPELLINGS
            .into_iter()
            .find(|(spelling, _)| rest.starts_with(spelling))?;
        (operator.precedence() >= least && self.eat(spelling)).then_some(operator)
    }

    fn binary(&mut self, least: u8) -> Built {
        let mut left = self.unary()?;
        while let Some(operator) = self.operator(least) {
            self.count_operator()?;
            let right = self.nested(|parser| parser.binary(operator.precedence() + 1))?;
            left = self.names.binary(operator, left, right)?;
        }
        Ok(left)
    }

    fn unary(&mut self) -> Built {
        self.rest = self.rest.trim_start();
        if let Some(name) = self.declared_name() {
            let signal = self.names.resolve(name)?;
            return self.selects(signal);
        }
        let spellings = ["~&", "~|", "~^", "^~", "!", "~", "-", "+", "&", "|", "^"];
        let Some(spelling) = spellings.into_iter().find(|spelling| self.eat(spelling)) else {
            let primary = self.primary()?;
            return self.selects(primary);
        };
        let operand = self.nested(Self::unary)?;
        let reduced = match spelling {
            "+" => return self.names.number(operand),
            "~" => return self.names.invert(operand),
            "-" => return self.names.unary(Unary::Negate, operand),
            "!" => return self.names.unary(Unary::Not, operand),
            "&" | "~&" => self.names.reduction(Reduction::And, operand)?,
            "|" | "~|" => self.names.reduction(Reduction::Or, operand)?,
            _ => self.names.reduction(Reduction::Xor, operand)?,
        };
        if spelling.contains('~') {
            self.names.unary(Unary::Not, reduced)
        } else {
            Ok(reduced)
        }
    }

    /// Takes the longest name of a signal that comes next in the text. Tools put `/`, `::`, brackets and more
    /// into names, so only the dump can say where a name ends.
    fn declared_name(&mut self) -> Option<&'a str> {
        let text = &self.rest[..self.rest.floor_char_boundary(MAX_NAME_BYTES)];
        let token = text.split(char::is_whitespace).next()?;
        let marks = token.match_indices(|c| !is_identifier(c)).map(|(at, _)| at);
        let ends: Vec<usize> = marks.chain([token.len()]).take(MAX_NAME_MARKS).collect();
        let is_name = |name: &&str| {
            name.contains(|c: char| c.is_alphabetic() || c == '_') && self.names.has(name)
        };
        let name = ends
            .into_iter()
            .rev()
            .map(|end| &token[..end])
            .find(is_name)?;
        self.rest = &self.rest[name.len()..];
        Some(name)
    }

    fn constant(&mut self) -> Result<i64, String> {
        let constant = self.choice()?.constant();
        constant.ok_or_else(|| "a slice's bounds and a count of edges are constants".into())
    }

    fn selects(&mut self, mut expr: Expr) -> Built {
        while self.eat("[") {
            self.count_operator()?;
            expr = self.select(expr)?;
            self.expect("]")?;
        }
        Ok(expr)
    }

    /// Parses what stands between square brackets: `i`, `left:right`, `base +: width` or `base -: width`.
    fn select(&mut self, whole: Expr) -> Built {
        let first = self.choice()?;
        let first = self.names.number(first)?;
        let is_descending = whole.indices.is_descending();
        if let Some(mark) = ["+:", "-:"].into_iter().find(|mark| self.eat(mark)) {
            let width = self.constant()?;
            let to_rightmost = match mark {
                "+:" if !is_descending => width - 1,
                "-:" if is_descending => 1 - width,
                _ => 0,
            };
            let rightmost = self
                .names
                .binary(Binary::Add, first, integer(to_rightmost))?;
            self.names.slice(whole, rightmost, width)
        } else if self.eat(":") {
            let left = first
                .constant()
                .ok_or("a slice's bounds are constants; use [base +: width]")?;
            let right = self.constant()?;
            let width = 1 + if is_descending {
                left - right
            } else {
                right - left
            };
            self.names.slice(whole, integer(right), width)
        } else {
            self.names.slice(whole, first, 1)
        }
    }

    fn primary(&mut self) -> Built {
        if self.eat("(") {
            let expr = self.choice()?;
            self.expect(")")?;
            Ok(expr)
        } else if self.eat("{") {
            self.concat()
        } else if self.eat("\"") {
            let text = self.take_while(|c| c != '"');
            self.expect("\"")?;
            Ok(quoted(text))
        } else if self.eat("\\") {
            let name = self.take_while(|c| !c.is_whitespace());
            self.names
                .resolve(&name[..name.floor_char_boundary(MAX_NAME_BYTES)])
        } else if self.rest.starts_with('$') {
            self.call()
        } else if self
            .rest
            .starts_with(|c: char| c.is_ascii_digit() || c == '\'')
        {
            self.literal()
        } else if self
            .rest
            .starts_with(|c: char| c.is_alphabetic() || c == '_')
        {
            // No signal has this name, so this only says which are nearest.
            let name = self.take_while(is_identifier);
            self.names
                .resolve(&name[..name.floor_char_boundary(MAX_NAME_BYTES)])
        } else {
            Err(self.expected("a signal, a number or `(`"))
        }
    }

    /// Parses what follows an opening brace: `a, b}` or `2{a, b}}`.
    fn concat(&mut self) -> Built {
        let first = self.choice()?;
        if self.eat("{") {
            let copies = first
                .constant()
                .ok_or("the count of a replication is a constant")?;
            let repeated = self.nested(Self::concat)?;
            self.expect("}")?;
            return self.names.concat(vec![repeated], copies);
        }
        let mut parts = vec![first];
        while self.eat(",") {
            self.count_operator()?;
            parts.push(self.choice()?);
        }
        self.expect("}")?;
        self.names.concat(parts, 1)
    }

    /// Parses a number. Spaces may stand before the `'` and after the base.
    fn literal(&mut self) -> Built {
        let is_digit = |c: char| c.is_ascii_alphanumeric() || c == '_';
        let mut text = self.take_while(is_digit).to_string();
        if self.eat("'") {
            let based = self.take_while(is_digit);
            text += &format!("'{based}");
            if based.trim_start_matches(['s', 'S']).len() == 1 {
                self.rest = self.rest.trim_start();
                text += self.take_while(is_digit);
            }
        }
        literal::parse(&text).ok_or_else(|| {
            format!("`{text:.40}` is not a number that fits its size; write 12, 4'b1100 or 8'h0c")
        })
    }

    fn call(&mut self) -> Built {
        let name = self.take_while(is_identifier);
        if !FUNCTIONS.split(", ").any(|known| known == name) {
            return Err(format!(
                "`{name:.40}` is no function; the choices are {FUNCTIONS}"
            ));
        }
        self.expect("(")?;
        let outer = std::mem::take(&mut self.names.layout.reach);
        let operand = self.choice()?;
        let inner = self.names.layout.reach;
        let edges = match name {
            "$past" | "$future" if self.eat(",") => self.constant()?,
            "$past" | "$future" | "$rose" | "$fell" => 1,
            _ => 0,
        };
        self.expect(")")?;

        let own = if name == "$future" {
            Reach {
                ahead: inner.ahead + edges,
                ..inner
            }
        } else {
            Reach {
                back: inner.back + edges,
                ..inner
            }
        };
        if edges < 0 || own.back.max(own.ahead) > MAX_SHIFT {
            return Err(format!(
                "an expression looks 0 to {MAX_SHIFT} edges back or ahead"
            ));
        }
        self.names.layout.reach = Reach {
            back: outer.back.max(own.back),
            ahead: outer.ahead.max(own.ahead),
        };
        match name {
            "$past" => Ok(operand.shifted(-edges)),
            "$future" => Ok(operand.shifted(edges)),
            // Each evaluates its operand twice.
            "$rose" | "$fell" if own.back > 8 && inner.back > 0 => {
                Err("$rose and $fell do not nest this deep".into())
            }
            "$rose" => self.names.unary(Unary::Rose, operand),
            "$fell" => self.names.unary(Unary::Fell, operand),
            "$clog2" => self.names.unary(Unary::Clog2, operand),
            "$signed" => self.names.unary(Unary::Signed, operand),
            "$unsigned" => self.names.unary(Unary::Unsigned, operand),
            "$index" => self.names.reduction(Reduction::Index, operand),
            "$countones" => self.names.reduction(Reduction::CountOnes, operand),
            _ => self.names.reduction(Reduction::IsUnknown, operand),
        }
    }
}
