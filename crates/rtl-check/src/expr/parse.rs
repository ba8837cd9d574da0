//! Text to [`Expr`], with Verilog's precedence.

use super::{Expr, MAX_NUMBER_BITS, Names, Term, text_value};

const MAX_DEPTH: usize = 64;
/// Also bounds the depth of a chain such as `a + a + …`.
const MAX_OPERATORS: usize = 512;
const MAX_SHIFT: i64 = 1024;
const MAX_BUS_BITS: usize = 1 << 24;
const INTEGER_BITS: usize = 32;

/// Binary operators and how tightly they bind. A longer one comes before its prefix.
const BINARY: [(&str, u8); 22] = [
    ("===", 6),
    ("!==", 6),
    (">>>", 8),
    ("||", 1),
    ("&&", 2),
    ("==", 6),
    ("!=", 6),
    ("<=", 7),
    (">=", 7),
    ("<<", 8),
    (">>", 8),
    ("**", 11),
    ("|", 3),
    ("^", 4),
    ("&", 5),
    ("<", 7),
    (">", 7),
    ("+", 9),
    ("-", 9),
    ("*", 10),
    ("/", 10),
    ("%", 10),
];
const UNARY: [&str; 7] = ["!", "~", "-", "+", "&", "|", "^"];
const FUNCTIONS: [&str; 9] = [
    "$index",
    "$clog2",
    "$countones",
    "$signed",
    "$isunknown",
    "$past",
    "$future",
    "$rose",
    "$fell",
];

type Parsed = Result<Expr, String>;

struct Parser<'a, 'n> {
    rest: &'a str,
    names: &'a mut Names<'n>,
    depth: usize,
    operators: usize,
}

pub(crate) fn parse(text: &str, names: &mut Names) -> Parsed {
    let mut parser = Parser {
        rest: text,
        names,
        depth: 0,
        operators: 0,
    };
    let expr = parser.choice()?;
    if parser.rest.trim().is_empty() {
        Ok(expr)
    } else {
        Err(parser.expected("an operator, such as == or &&"))
    }
}

fn number(value: i128) -> Expr {
    Expr::new(
        Term::Number(value),
        INTEGER_BITS
            .max(128 - value.leading_zeros() as usize)
            .min(MAX_NUMBER_BITS),
    )
}

fn unary(op: &'static str, operand: Expr) -> Parsed {
    let width = match op {
        "~" | "-" | "+" | "$signed" => operand.width,
        "$index" | "$clog2" | "$countones" => INTEGER_BITS,
        _ => 1,
    };
    let takes_bus = matches!(
        op,
        "~" | "|" | "&" | "^" | "$index" | "$countones" | "$isunknown"
    );
    Ok(Expr::new(
        Term::Unary(
            op,
            Box::new(if takes_bus {
                operand
            } else {
                operand.numeric()?
            }),
        ),
        width,
    ))
}

fn binary(op: &'static str, left: Expr, right: Expr) -> Parsed {
    let is_test = BINARY
        .iter()
        .any(|&(name, level)| name == op && matches!(level, 1 | 2 | 6 | 7));
    let width = if is_test {
        1
    } else if matches!(op, "<<" | ">>" | ">>>") {
        left.width
    } else {
        left.width.max(right.width)
    };
    Ok(Expr::new(
        Term::Binary(op, Box::new(left.numeric()?), Box::new(right.numeric()?)),
        width,
    ))
}

impl<'a> Parser<'a, '_> {
    fn expected(&self, what: &str) -> String {
        match self.rest.trim() {
            "" => format!("expected {what}, but the expression ends"),
            rest => format!("expected {what} at `{rest:.24}`"),
        }
    }

    fn eat(&mut self, token: &str) -> bool {
        self.rest
            .trim_start()
            .strip_prefix(token)
            .map(|rest| self.rest = rest)
            .is_some()
    }

    fn expect(&mut self, token: &str) -> Result<(), String> {
        if self.eat(token) {
            Ok(())
        } else {
            Err(self.expected(&format!("`{token}`")))
        }
    }

    fn take_while(&mut self, keep: impl Fn(char) -> bool) -> &'a str {
        let word;
        (word, self.rest) = self
            .rest
            .split_at(self.rest.find(|c| !keep(c)).unwrap_or(self.rest.len()));
        word
    }

    fn count_operator(&mut self) -> Result<(), String> {
        self.operators += 1;
        if self.operators > MAX_OPERATORS {
            Err(format!(
                "an expression has up to {MAX_OPERATORS} operators; simplify it"
            ))
        } else {
            Ok(())
        }
    }

    fn nested(&mut self, parse: impl FnOnce(&mut Self) -> Parsed) -> Parsed {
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

    fn choice(&mut self) -> Parsed {
        self.nested(|parser| {
            let condition = parser.binary(1)?;
            if !parser.eat("?") {
                return Ok(condition);
            }
            let yes = parser.choice()?;
            parser.expect(":")?;
            let no = parser.choice()?;
            let width = yes.width.max(no.width);
            Ok(Expr::new(
                Term::Choice(Box::new([condition.numeric()?, yes, no])),
                width,
            ))
        })
    }

    fn binary(&mut self, least: u8) -> Parsed {
        let mut left = self.unary()?;
        loop {
            let rest = self.rest.trim_start();
            let found = BINARY.into_iter().find(|(op, _)| {
                rest.starts_with(op) && !rest.starts_with("+:") && !rest.starts_with("-:")
            });
            let Some((op, level)) = found.filter(|&(_, level)| level >= least) else {
                return Ok(left);
            };
            self.eat(op);
            self.count_operator()?;
            left = binary(op, left, self.nested(|parser| parser.binary(level + 1))?)?;
        }
    }

    fn unary(&mut self) -> Parsed {
        if let Some(op) = UNARY.into_iter().find(|op| self.eat(op)) {
            return unary(op, self.nested(Self::unary)?);
        }
        let mut expr = self.primary()?;
        while self.eat("[") {
            self.count_operator()?;
            expr = self.select(expr)?;
        }
        Ok(expr)
    }

    fn constant(&mut self) -> Result<i64, String> {
        self.choice()?
            .constant()
            .ok_or_else(|| "a slice's bounds and a count of edges are constants".into())
    }

    /// `[i]`, `[left:right]`, `[base +: width]` or `[base -: width]`.
    fn select(&mut self, value: Expr) -> Parsed {
        let first = self.choice()?.numeric()?;
        let descending = value.range.0 >= value.range.1;
        let (rightmost, width) =
            if let Some(mark) = ["+:", "-:"].into_iter().find(|mark| self.eat(mark)) {
                let (width, upwards) = (self.constant()?, mark == "+:");
                let step = if upwards == descending {
                    0
                } else if upwards {
                    width - 1
                } else {
                    1 - width
                };
                (
                    binary(
                        "+",
                        first,
                        Expr::new(Term::Number(step.into()), INTEGER_BITS),
                    )?,
                    width,
                )
            } else if self.eat(":") {
                let (left, right) = (
                    first
                        .constant()
                        .ok_or("a slice's bounds are constants; use [base +: width]")?,
                    self.constant()?,
                );
                (
                    Expr::new(Term::Number(right.into()), INTEGER_BITS),
                    1 + if descending {
                        left - right
                    } else {
                        right - left
                    },
                )
            } else {
                (first, 1)
            };
        self.expect("]")?;
        let fits = |low: i64| low >= 0 && low + width <= value.width as i64;
        if width < 1
            || !fits(
                rightmost
                    .constant()
                    .map_or(0, |index| value.position(index)),
            )
        {
            return Err(format!(
                "the slice is outside, or against the direction of, [{}:{}]",
                value.range.0, value.range.1
            ));
        }
        Ok(Expr::new(
            Term::Slice(Box::new(value), Box::new(rightmost)),
            width as usize,
        ))
    }

    fn primary(&mut self) -> Parsed {
        self.rest = self.rest.trim_start();
        if self.eat("(") {
            let expr = self.choice()?;
            self.expect(")").map(|()| expr)
        } else if self.eat("{") {
            let mut parts = vec![self.choice()?];
            while self.eat(",") {
                self.count_operator()?;
                parts.push(self.choice()?);
            }
            self.expect("}")?;
            let width = parts.iter().map(|part| part.width).sum();
            if width > MAX_BUS_BITS {
                Err("a bus has up to 2^24 bits".into())
            } else {
                Ok(Expr::new(Term::Concat(parts), width))
            }
        } else if self.eat("\"") {
            let text = self.take_while(|c| c != '"');
            self.expect("\"")
                .map(|()| Expr::new(Term::Number(text_value(text.as_bytes()).into()), 64))
        } else if self.eat("\\") {
            let name = self.take_while(|c| !c.is_whitespace());
            self.names.resolve(name)
        } else if self.rest.starts_with('$') {
            self.call()
        } else if self
            .rest
            .starts_with(|c: char| c.is_ascii_digit() || c == '\'')
        {
            self.literal()
        } else if self
            .rest
            .starts_with(|c: char| c.is_ascii_alphabetic() || c == '_')
        {
            self.signal()
        } else {
            Err(self.expected("a signal, a number or `(`"))
        }
    }

    fn signal(&mut self) -> Parsed {
        let mut name = String::new();
        loop {
            name += self.take_while(|c| c.is_ascii_alphanumeric() || "_$.".contains(c));
            // An index belongs to the name in `gen[0].x` and `gen(0).x`, and in an element that is dumped alone.
            let end = self.rest.strip_prefix(['[', '(']).and_then(|rest| {
                rest.find(|c: char| !c.is_ascii_digit())
                    .filter(|&i| i > 0 && rest[i..].starts_with([']', ')']))
            });
            let Some((index, rest)) = end.map(|end| self.rest.split_at(end + 2)) else {
                break;
            };
            if name.len() > 1024
                || !rest.starts_with('.') && !self.names.has(&format!("{name}{index}"))
            {
                break;
            }
            (name, self.rest) = (name + index, rest);
        }
        self.names.resolve(&name[..name.len().min(1024)])
    }

    fn literal(&mut self) -> Parsed {
        let text = self.take_while(|c| c.is_ascii_alphanumeric() || "_'".contains(c));
        let plain = text.replace('_', "").to_lowercase();
        let (size, based) = plain.split_once('\'').map_or(
            (
                "",
                plain
                    .strip_prefix("0x")
                    .map_or(format!("d{plain}"), |hex| format!("h{hex}")),
            ),
            |(size, rest)| (size, rest.into()),
        );
        let value = based.split_at_checked(1).and_then(|(base, digits)| {
            i128::from_str_radix(
                digits,
                [2, 8, 10, 16][["b", "o", "d", "h"].iter().position(|name| *name == base)?],
            )
            .ok()
        });
        let width = if size.is_empty() {
            Some(MAX_NUMBER_BITS)
        } else {
            size.parse()
                .ok()
                .filter(|width| (1..=MAX_NUMBER_BITS).contains(width))
        };
        match value
            .zip(width)
            .filter(|(value, width)| value >> width == 0)
        {
            Some((value, _)) if size.is_empty() => Ok(number(value)),
            Some((value, width)) => Ok(Expr::new(Term::Number(value), width)),
            None => Err(format!(
                "`{text:.40}` is not a number that fits its size; write 12, 4'b1100 or 8'h0c, without x or z"
            )),
        }
    }

    fn call(&mut self) -> Parsed {
        let name = self.take_while(|c| c.is_ascii_alphanumeric() || "$_".contains(c));
        let known = FUNCTIONS.into_iter().find(|known| *known == name);
        let name = known.ok_or_else(|| {
            format!(
                "`{name:.40}` is no function; the choices are {}",
                FUNCTIONS.join(", ")
            )
        })?;
        self.expect("(")?;
        let outer = std::mem::take(&mut self.names.reach);
        let operand = self.choice()?;
        let edges = match name {
            "$past" | "$future" if self.eat(",") => self.constant()?,
            "$past" | "$future" | "$rose" | "$fell" => 1,
            _ => 0,
        };
        self.expect(")")?;
        let shift = if name == "$future" { edges } else { -edges };
        let (back, ahead) = self.names.reach;
        self.names.reach = (
            outer.0.max(back + (-shift).max(0)),
            outer.1.max(ahead + shift.max(0)),
        );
        if edges < 0 || self.names.reach.0.max(self.names.reach.1) > MAX_SHIFT {
            return Err(format!(
                "an expression looks 0 to {MAX_SHIFT} edges back or ahead"
            ));
        }
        match name {
            "$past" | "$future" => Ok(Expr {
                width: operand.width,
                range: operand.range,
                term: Term::Shifted(Box::new(operand), shift),
            }),
            "$rose" | "$fell" if self.names.reach.0 > 8 && back > 0 => {
                Err("$rose and $fell do not nest this deep".into())
            }
            _ => unary(name, operand),
        }
    }
}
