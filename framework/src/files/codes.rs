//! The secret codes, and their counts of attempts (GSM 11.11 §8.9 to §8.13).

use serde::{Deserialize, Serialize};
use stkit_api::install::ParameterError;
use subtle::ConstantTimeEq;

use super::{Condition, Rights};
use crate::refusal::Refusal;

/// One of the card's secret codes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Code {
    /// The user's PIN.
    Chv1,
    /// The second PIN.
    Chv2,
    /// The PUK for CHV1.
    Unblock1,
    /// The PUK for CHV2.
    Unblock2,
    /// The issuer's code.
    Adm,
}

impl Code {
    const fn attempts(self) -> u8 {
        if matches!(self, Self::Unblock1 | Self::Unblock2) { 10 } else { 3 }
    }

    /// What presenting it gives.
    const fn condition(self) -> Condition {
        match self {
            Self::Chv1 | Self::Unblock1 => Condition::Chv1,
            Self::Chv2 | Self::Unblock2 => Condition::Chv2,
            Self::Adm => Condition::Adm,
        }
    }

    pub(crate) const fn unblocked_by(self) -> Option<Self> {
        match self {
            Self::Chv1 => Some(Self::Unblock1),
            Self::Chv2 => Some(Self::Unblock2),
            _ => None,
        }
    }
}

/// Digits in ASCII, filled up with `FF`.
type Digits = [u8; 8];

#[derive(Clone, Copy)]
pub(crate) enum CodeAction<'a> {
    CountAttempts,
    Verify(&'a Digits),
    Change { old: &'a Digits, new: &'a Digits },
    SetEnabled(bool, &'a Digits),
    Unblock { by: Code, code: &'a Digits, new: &'a Digits },
}

#[derive(Clone, Copy, Serialize, Deserialize)]
struct Secret {
    #[serde(with = "serde_bytes")]
    digits: Digits,
    attempts_left: u8,
}

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Codes {
    /// In the order of [`Code`].
    secrets: [Secret; 5],
    #[serde(rename = "chv1_enabled")]
    pub is_chv1_enabled: bool,
}

impl Default for Codes {
    /// Test values, public on purpose.
    fn default() -> Self {
        let secret = |code: Code, digits: &Digits| Secret {
            digits: *digits,
            attempts_left: code.attempts(),
        };
        let secrets = [
            secret(Code::Chv1, b"1234\xFF\xFF\xFF\xFF"),
            secret(Code::Chv2, b"5678\xFF\xFF\xFF\xFF"),
            secret(Code::Unblock1, b"12345678"),
            secret(Code::Unblock2, b"87654321"),
            secret(Code::Adm, b"88888888"),
        ];
        Self { secrets, is_chv1_enabled: false }
    }
}

impl Codes {
    pub(crate) fn attempts_left(&self, code: Code) -> u8 {
        self.secrets[code as usize].attempts_left.min(code.attempts())
    }

    /// What a terminal may do that has `verified` these.
    #[inline]
    pub(crate) fn rights(&self, verified: Rights) -> Rights {
        let rights = verified.with(Condition::Always);
        if self.is_chv1_enabled { rights } else { rights.with(Condition::Chv1) }
    }

    pub(crate) fn set(&mut self, code: Code, digits: &str) -> Result<(), ParameterError> {
        let (least, problem) = match code {
            Code::Chv1 | Code::Chv2 => (4, "a CHV has 4 to 8 digits"),
            _ => (8, "a PUK, and the issuer's code, has 8 digits"),
        };
        if !(least..=8).contains(&digits.len())
            || !digits.bytes().all(|digit| digit.is_ascii_digit())
        {
            return Err(ParameterError::new("code", problem));
        }
        let mut padded = [0xFF; 8];
        padded[..digits.len()].copy_from_slice(digits.as_bytes());
        self.replace(code, &padded);
        Ok(())
    }

    fn replace(&mut self, code: Code, digits: &Digits) {
        self.secrets[code as usize] = Secret { digits: *digits, attempts_left: code.attempts() };
    }

    pub(crate) fn execute(
        &mut self,
        code: Code,
        action: CodeAction<'_>,
        verified: &mut Rights,
    ) -> Result<(), Refusal> {
        let is_disabled = code == Code::Chv1 && !self.is_chv1_enabled;
        match action {
            CodeAction::CountAttempts => return Err(Refusal::wrong_code(self.attempts_left(code))),
            CodeAction::Verify(_) | CodeAction::Change { .. } if is_disabled => {
                return Err(Refusal::CODE_DISABLED);
            }
            CodeAction::Verify(digits) => self.present(code, digits, verified)?,
            CodeAction::Change { old, new } => {
                self.present(code, old, verified)?;
                self.replace(code, new);
            }
            CodeAction::SetEnabled(enabled, _) if enabled != is_disabled => {
                return Err(Refusal::CODE_IS_SO_ALREADY);
            }
            CodeAction::SetEnabled(enabled, digits) => {
                self.present(code, digits, verified)?;
                self.is_chv1_enabled = enabled;
            }
            CodeAction::Unblock { by, code: digits, new } => {
                self.present(by, digits, verified)?;
                self.replace(code, new);
                self.is_chv1_enabled |= code == Code::Chv1;
            }
        }
        Ok(())
    }

    fn present(
        &mut self,
        code: Code,
        digits: &Digits,
        verified: &mut Rights,
    ) -> Result<(), Refusal> {
        // GSM 11.11 §8.9: a blocked code stays blocked, even for the right digits.
        let left = self.attempts_left(code).checked_sub(1).ok_or(Refusal::CODE_BLOCKED)?;
        let secret = &mut self.secrets[code as usize];
        if secret.digits.ct_eq(digits).into() {
            secret.attempts_left = code.attempts();
            *verified = verified.with(code.condition());
            return Ok(());
        }
        secret.attempts_left = left;
        if left == 0 && code.unblocked_by().is_some() {
            *verified = verified.without(code.condition());
        }
        Err(Refusal::wrong_code(left))
    }
}
