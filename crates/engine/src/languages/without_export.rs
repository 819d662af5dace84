//! A language less its exports. Whatever a `dyn Language` can do is linked in, even if nothing asks for it.

use milieu_base::{Compiled, Diagnostic, Language, LanguageInfo, Setup, SourceFile, Token};
use milieu_base::{diagram::Diagram, names::Symbol, view::Ask};

pub struct WithoutExport<L>(pub L);

impl<L: Language> Language for WithoutExport<L> {
    fn info(&self) -> LanguageInfo {
        LanguageInfo { exports: &[], ..self.0.info() }
    }

    fn tokens(&self, text: &str) -> Vec<Token> {
        self.0.tokens(text)
    }

    fn imports(&self, file: &SourceFile) -> Vec<String> {
        self.0.imports(file)
    }

    fn compile(&self, files: &[SourceFile], setup: &Setup) -> Compiled {
        self.0.compile(files, setup)
    }

    fn symbols(&self, files: &[SourceFile], setup: &Setup) -> Vec<Symbol> {
        self.0.symbols(files, setup)
    }

    fn syntax_errors(&self, text: &str) -> Vec<Diagnostic> {
        self.0.syntax_errors(text)
    }

    fn format(&self, text: &str) -> String {
        self.0.format(text)
    }

    fn diagram(&self, files: &[SourceFile], setup: &Setup, ask: &Ask) -> Option<Diagram> {
        self.0.diagram(files, setup, ask)
    }
}
