//! SQL scripts: blocks, conditions, loops and handlers.

use flintframe_plan::{Block, Expr, Handler, Literal, Parameters, Repetition, Result, Statement, Step};

use super::command;
use crate::lexer::is_among;
use crate::parser::Parser;

/// Stands for the argument of `IDENTIFIER(…)` while only the syntax of a statement is checked.
fn any_name(_: &Expr) -> Result<String> {
    Ok("name".into())
}

impl Parser<'_> {
    pub(super) fn script(&mut self) -> Result<Block> {
        let label = self.opening_label()?;
        self.block(label)
    }

    /// A statement in which a plain `SET` assigns to variables.
    pub fn script_statement(&mut self) -> Result<Statement> {
        if self.at("SET") && !is_among(self.peek(1), "VAR VARIABLE CATALOG") && !self.at("SET TIME ZONE") {
            self.advance();
            return self.set_variables().map(command);
        }
        self.statement()
    }

    fn opening_label(&mut self) -> Result<Option<String>> {
        if !(self.is_name(0) && self.peek(1) == ":") {
            return Ok(None);
        }
        let (start, label) = (self.position, self.plain_name()?.to_lowercase());
        if self.labels.iter().any(|(open, _)| *open == label) {
            return Err(self.error(
                start,
                "LABEL_OR_FOR_VARIABLE_ALREADY_EXISTS",
                format!("The label `{label}` is in use here already."),
            ));
        }
        self.advance();
        Ok(Some(label))
    }

    /// The words that end a block or a loop, and perhaps its label again.
    fn close(&mut self, phrase: &str, label: Option<&str>) -> Result<()> {
        self.expect(phrase)?;
        self.labels.pop();
        let start = self.position;
        if !self.is_name(0) {
            return Ok(());
        }
        match (self.plain_name()?.to_lowercase(), label) {
            (closing, Some(opening)) if closing == opening => Ok(()),
            (_, Some(opening)) => {
                Err(self.error(start, "LABELS_MISMATCH", format!("This must be the label `{opening}`, or none.")))
            }
            (_, None) => {
                Err(self.error(start, "END_LABEL_WITHOUT_BEGIN_LABEL", "This label is not given at the start."))
            }
        }
    }

    fn block(&mut self, label: Option<String>) -> Result<Block> {
        self.expect("BEGIN")?;
        self.eat("NOT ATOMIC");
        self.labels.push((label.clone().unwrap_or_default(), false));
        let (mut handlers, mut steps) = (Vec::new(), Vec::new());
        while self.at("DECLARE") {
            if is_among(self.peek(2), "CONDITION CURSOR") {
                return Err(self.not_implemented(&format!("DECLARE … {}", self.peek(2))));
            }
            if self.peek(2) == "HANDLER" {
                handlers.push(self.handler()?);
            } else {
                steps.push(self.plain_step()?);
            }
            self.expect(";")?;
        }
        if !self.at("END") {
            steps.extend(self.steps()?);
        }
        self.close("END", label.as_deref())?;
        Ok(Block { label, handlers, steps })
    }

    fn handler(&mut self) -> Result<Handler> {
        self.expect("DECLARE")?;
        let exits = self.expect_any("EXIT CONTINUE")? == "EXIT";
        self.expect("HANDLER FOR")?;
        let conditions = self.list(|parser| {
            if parser.at("SQLSTATE") || parser.at("NOT FOUND") {
                return Err(parser.not_implemented("A handler for a SQLSTATE or for NOT FOUND"));
            }
            Ok(parser.object_name()?.join(".").to_uppercase())
        })?;
        let around = std::mem::replace(&mut self.labels, vec![(String::new(), false)]);
        let action = self.nested(Self::step)?;
        self.labels = around;
        Ok(Handler { conditions, exits, action })
    }

    /// One step or more, each with its `;`.
    fn steps(&mut self) -> Result<Vec<Step>> {
        let mut steps = Vec::new();
        while steps.is_empty() || !self.at_any("END ELSE ELSEIF WHEN UNTIL") {
            steps.push(self.nested(Self::step)?);
            self.expect(";")?;
        }
        Ok(steps)
    }

    fn step(&mut self) -> Result<Step> {
        let label = self.opening_label()?;
        match self.peek(0) {
            "BEGIN" => Ok(Step::Block(Box::new(self.block(label)?))),
            "WHILE" | "REPEAT" | "LOOP" | "FOR" => self.repetition(label),
            _ if label.is_some() => Err(self.expected("BEGIN or a loop")),
            "IF" => self.if_step(),
            "CASE" => self.case_step(),
            "LEAVE" | "ITERATE" => self.jump(),
            "DECLARE" => {
                let class = "INVALID_VARIABLE_DECLARATION.ONLY_AT_BEGINNING";
                Err(self.error(self.position, class, "DECLARE can stand only at the start of a BEGIN … END block."))
            }
            _ => self.plain_step(),
        }
    }

    fn plain_step(&mut self) -> Result<Step> {
        let (start, evaluate) = (self.position, self.evaluate.replace(&any_name));
        let statement = self.script_statement()?;
        self.evaluate = evaluate;
        if self.tokens[start..self.position].iter().all(|token| token.text != "IDENTIFIER") {
            return Ok(Step::Statement(statement));
        }
        let named = self.named.iter().map(|(name, value)| ((*name).into(), (*value).clone())).collect();
        Ok(Step::Text { text: self.text_since(start).into(), parameters: Parameters { named, positional: Vec::new() } })
    }

    fn if_step(&mut self) -> Result<Step> {
        let mut branches = Vec::new();
        while self.eat(if branches.is_empty() { "IF" } else { "ELSEIF" }) {
            let condition = self.expression()?;
            self.expect("THEN")?;
            branches.push((condition, self.steps()?));
        }
        let otherwise = self.after("ELSE", Self::steps)?.unwrap_or_default();
        self.expect("END IF")?;
        Ok(Step::Choice { branches, otherwise })
    }

    fn case_step(&mut self) -> Result<Step> {
        self.expect("CASE")?;
        let subject = if self.at("WHEN") { None } else { Some(self.expression()?) };
        let mut branches = Vec::new();
        while branches.is_empty() || self.at("WHEN") {
            branches.push((self.case_condition(subject.as_ref())?, self.steps()?));
        }
        let otherwise = self.after("ELSE", Self::steps)?.unwrap_or_default();
        self.expect("END CASE")?;
        Ok(Step::Choice { branches, otherwise })
    }

    fn repetition(&mut self, label: Option<String>) -> Result<Step> {
        let word = self.advance().text;
        self.labels.push((label.clone().unwrap_or_default(), true));
        let mut repetition = match word {
            "WHILE" => Repetition::While(self.expression()?),
            "FOR" => {
                let name = if self.peek(1) == "AS" { Some(self.plain_name()?.to_lowercase()) } else { None };
                self.eat("AS");
                Repetition::Rows { name, query: self.query()? }
            }
            _ => Repetition::While(Literal::Boolean { value: true }.into()),
        };
        if is_among(word, "WHILE FOR") {
            self.expect("DO")?;
        }
        let body = self.steps()?;
        if word == "REPEAT" {
            self.expect("UNTIL")?;
            repetition = Repetition::Until(self.expression()?);
        }
        self.close(&format!("END {word}"), label.as_deref())?;
        Ok(Step::Loop { label, repetition, body })
    }

    fn jump(&mut self) -> Result<Step> {
        let start = self.position;
        let (leaves, label) = (self.advance().text == "LEAVE", self.plain_name()?.to_lowercase());
        let (class, fault) = match self.labels.iter().find(|(open, _)| *open == label) {
            Some(_) if leaves => return Ok(Step::Leave { label }),
            Some((_, true)) => return Ok(Step::Iterate { label }),
            Some(_) => ("INVALID_LABEL_USAGE.ITERATE_IN_COMPOUND", "is not that of a loop"),
            None => ("INVALID_LABEL_USAGE.DOES_NOT_EXIST", "is on no block or loop around this statement"),
        };
        Err(self.error(start, class, format!("The label `{label}` {fault}.")))
    }
}
