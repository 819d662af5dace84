//! Lucx, after Wan (2006): streams, first-class contexts and Boxes, evaluated by eduction.

mod boxes;
mod check;
mod export;
mod machine;
mod syntax;
mod value;
mod view;

use milieu_base::{Compiled, Diagnostic, Language, LanguageInfo, Setup, SourceFile, Token};

const STARTER: &str = "\
// The tenth Fibonacci number. Step through it to watch the demands.
fib @.time 10
where
  fib = 0 fby 1 fby fib + next fib;
end
";

pub struct Lucx;

impl Language for Lucx {
    fn info(&self) -> LanguageInfo {
        LanguageInfo {
            id: "lucx",
            name: "Lucx",
            extension: "lucx",
            line_comment: "//",
            symbols: syntax::PALETTE,
            exports: export::FORMATS,
            starter: STARTER,
        }
    }

    fn tokens(&self, text: &str) -> Vec<Token> {
        syntax::highlight(text)
    }

    fn compile(&self, files: &[SourceFile], setup: &Setup) -> Compiled {
        machine::start(&files[0].text, setup)
    }

    fn export(&self, files: &[SourceFile], setup: &Setup, format: &str) -> Result<String, Vec<Diagnostic>> {
        export::export(&files[0].text, setup, format)
    }

    fn syntax_errors(&self, text: &str) -> Vec<Diagnostic> {
        syntax::parse(text).err().map(|fault| *fault).into_iter().collect()
    }
}
