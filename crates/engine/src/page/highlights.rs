//! The colouring of a file.

use super::classroom::Bytes;
use milieu_base::TokenKind::{self, *};
use serde::{Deserialize, Serialize};

/// A token's start and end in UTF-16 units, and its kind.
pub type Highlight = (u32, u32, TokenKind);

/// They travel as one block of bytes. As objects, thousands of them take a browser longer to send than to find.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(into = "Bytes", try_from = "Bytes")]
pub struct Highlights(pub Vec<Highlight>);

const KINDS: [TokenKind; 10] =
    [Keyword, Comment, String, Number, Constant, Operator, Type, Function, Context, Variable];

impl From<Highlights> for Bytes {
    fn from(Highlights(all): Highlights) -> Self {
        let numbers = all.into_iter().flat_map(|(start, end, kind)| [start, end, kind as u32]);
        Self(numbers.flat_map(u32::to_le_bytes).collect())
    }
}

impl TryFrom<Bytes> for Highlights {
    type Error = &'static str;

    fn try_from(Bytes(bytes): Bytes) -> Result<Self, Self::Error> {
        let (numbers, []) = bytes.as_chunks() else { return Err("a number is cut short") };
        let (tokens, []) = numbers.as_chunks() else { return Err("a token is cut short") };
        let highlight = |token: &[[u8; 4]; 3]| {
            let [start, end, code] = token.map(u32::from_le_bytes);
            Ok((start, end, KINDS.into_iter().find(|kind| *kind as u32 == code).ok_or("a kind of token is unknown")?))
        };
        tokens.iter().map(highlight).collect::<Result<_, _>>().map(Self)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_kind_arrives_as_it_was_sent_and_a_damaged_block_is_refused() {
        let sent = Highlights((70_000..).zip(KINDS).map(|(at, kind)| (at, at + 300, kind)).collect());
        assert_eq!(serde_json::from_str::<Highlights>(&serde_json::to_string(&sent).unwrap()).unwrap(), sent);
        for damaged in [vec![0; 11], vec![0; 16], vec![99; 12]] {
            assert!(Highlights::try_from(Bytes(damaged)).is_err());
        }
    }
}
