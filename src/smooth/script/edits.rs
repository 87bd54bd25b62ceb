//! Changes to a script, collected in any order and applied in one pass. They keep every token on its line.

use std::borrow::Cow;

use super::lexer::Lexed;

type Text = Cow<'static, str>;

#[derive(Default)]
pub struct Edits(Vec<Edit>);

#[derive(Clone, Copy)]
pub struct Wrap(usize);

struct Edit {
    token: usize,
    /// Negative before the token, 0 in its place, positive after it. Later edits go round earlier ones.
    order: isize,
    text: Text,
}

impl Edits {
    /// Puts `before` and `after` round the tokens `first..end`.
    pub fn wrap(&mut self, first: usize, end: usize, before: impl Into<Text>, after: impl Into<Text>) -> Wrap {
        let order = self.0.len() as isize + 1;
        self.0.push(Edit { token: first, order: -order, text: before.into() });
        self.0.push(Edit { token: end - 1, order, text: after.into() });
        Wrap(self.0.len() - 1)
    }

    /// Lets `wrap` reach up to `end`, round all edits so far.
    pub fn extend(&mut self, wrap: Wrap, end: usize) {
        (self.0[wrap.0].token, self.0[wrap.0].order) = (end - 1, self.0.len() as isize);
    }

    pub fn replace(&mut self, token: usize, text: impl Into<Text>) {
        self.0.push(Edit { token, order: 0, text: text.into() });
    }

    pub fn apply(mut self, script: &Lexed) -> String {
        self.0.sort_unstable_by_key(|edit| (edit.token, edit.order));
        let mut text = String::with_capacity(script.text.len());
        let mut copied = 0;
        for edit in &self.0 {
            let token = script.tokens[edit.token];
            let upto = if edit.order > 0 { token.end } else { token.start } as usize;
            text.push_str(&script.text[copied.min(upto)..upto]);
            text.push_str(&edit.text);
            copied = if edit.order == 0 { token.end as usize } else { upto };
        }
        text + &script.text[copied..]
    }
}
