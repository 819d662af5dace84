//! The registry of languages.

#[cfg(not(feature = "export"))]
mod without_export;

use milieu_base::Language;

/// Every language, in the order that menus show them.
pub static ALL: &[&dyn Language] = &[
    &linked(milieu_ini::Ini),
    &linked(milieu_lucx::Lucx),
    &linked(milieu_coda::Coda),
    &linked(milieu_adel::Adel),
    &linked(milieu_pantagruel::Pantagruel),
];

#[cfg(feature = "export")]
const fn linked(language: impl Language) -> impl Language {
    language
}

#[cfg(not(feature = "export"))]
const fn linked(language: impl Language) -> impl Language {
    without_export::WithoutExport(language)
}

pub fn by_id(id: &str) -> Option<&'static dyn Language> {
    let is_named = |info: milieu_base::LanguageInfo| {
        [info.id, info.name, info.extension].iter().any(|name| name.eq_ignore_ascii_case(id))
    };
    ALL.iter().copied().find(|language| is_named(language.info()))
}

/// The language that a file's extension names.
pub fn of_file(name: &str) -> Option<&'static dyn Language> {
    let (_, extension) = name.rsplit_once('.')?;
    ALL.iter().copied().find(|language| language.info().extension.eq_ignore_ascii_case(extension))
}
