//! The terminal response handler at work (§4.3, §7.1.8.3).

use stkit_api::prelude::{CommandType, GeneralResult};

use super::commands::WAIT_FOR_USER;
use super::{Flow, Machine};
use crate::SystemAction;
use crate::error::{ErrorCode, Result};
use crate::handler::{Deed, Rule};

/// §7.1.8.3.3: the items are navigation options.
const ACTION_MENU: u8 = 0x03;

impl Machine<'_> {
    /// Acts on a general result, or with `None` on an exception.
    pub(super) async fn handle(&mut self, result: Option<GeneralResult>) -> Result<Flow> {
        let handler = self.handler.clone();
        let rule = handler.rule(result.map(|result| result.0));
        if let Some(Err(error)) = rule.map(|rule| self.check_rule(rule, result)) {
            return self.fail_in_handler(result, error).await;
        }
        if let Some(notice) = rule.and_then(|rule| rule.notice.as_ref()) {
            let shown = match self.evaluate(notice) {
                Ok(text) => self.display(&text, WAIT_FOR_USER).await.map(drop),
                Err(error) => Err(error),
            };
            if let Err(error) = shown {
                return self.fail_in_handler(result, error).await;
            }
        }
        match rule.filter(|rule| !rule.actions.is_empty()) {
            Some(rule) => match self.act(rule).await {
                Err(error) => self.fail_in_handler(result, error).await,
                flow => flow,
            },
            None => Ok(if result.is_some() { Flow::Exception } else { Flow::Quit }),
        }
    }

    /// A notification or a menu that is the page's own is subject to the issuer's lists.
    fn check_rule(&self, rule: &Rule, result: Option<GeneralResult>) -> Result<()> {
        let default = self.defaults.rule(result.map(|result| result.0));
        if rule.notice.is_some() && default.is_none_or(|default| default.notice != rule.notice) {
            self.check_allowed(CommandType::DISPLAY_TEXT)?;
        }
        let is_default = |action| default.is_some_and(|default| default.actions.contains(action));
        if rule.actions.len() > 1 && !rule.actions.iter().all(is_default) {
            self.check_allowed(CommandType::SELECT_ITEM)?;
        }
        Ok(())
    }

    /// An error in the actions for exceptions would only lead to them again.
    async fn fail_in_handler(
        &mut self,
        result: Option<GeneralResult>,
        error: ErrorCode,
    ) -> Result<Flow> {
        let flow = self.report(error).await;
        Ok(if result.is_some() { flow } else { Flow::Quit })
    }

    async fn act(&mut self, Rule { actions, .. }: &Rule) -> Result<Flow> {
        let action = match &actions[..] {
            [only] => only,
            _ => match self
                .select(None, actions.iter().map(|action| &action.description), ACTION_MENU)
                .await?
            {
                (_, Some(index)) => &actions[index],
                (result, None) => return Ok(left(result)),
            },
        };
        Ok(match &action.deed {
            Deed::System(SystemAction::Next) => Flow::Next,
            Deed::System(SystemAction::Quit) => Flow::Quit,
            Deed::System(SystemAction::Back) => Flow::Back,
            Deed::System(SystemAction::Retry) => Flow::Again,
            Deed::Branch(reference) => Flow::Follow(reference.clone()),
            Deed::Code(code, again) => match self.execute(code).await? {
                Flow::Quit => Flow::Quit,
                // The handler does not handle its own commands.
                Flow::Result(result, _) if !result.is_success() => left(result),
                _ if *again => Flow::Again,
                _ => Flow::Next,
            },
        })
    }
}

/// The table of §7.1.8.3.3.
fn left(result: GeneralResult) -> Flow {
    if result == GeneralResult::BACK { Flow::Again } else { Flow::Quit }
}
