//! METHOD: a methodology's name, or the path of its file.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser, ValueParserFactory};

use crate::import::ImportError;
use crate::methodology::own;
use crate::model::{Methodology, Params};
use crate::scenario::methodology;

#[derive(Clone)]
pub enum Method {
    Named(Params),
    /// Read later, as a fault in it is bad input and not bad usage.
    File(PathBuf),
}

impl Method {
    /// At their defaults.
    pub fn params(&self) -> Result<Params, ImportError> {
        match self {
            Self::Named(params) => Ok(params.clone()),
            Self::File(path) => methodology::open(path),
        }
    }

    pub fn path(&self) -> Option<&Path> {
        if let Self::File(path) = self { Some(path) } else { None }
    }
}

fn names() -> impl Iterator<Item = PossibleValue> {
    let books = Methodology::all().iter().map(|book| (book.id, book.title));
    let gallery = own::gallery().iter().map(|entry| (entry.id(), entry.title()));
    books.chain(gallery).map(|(id, title)| PossibleValue::new(id).help(title))
}

#[derive(Clone)]
pub struct MethodParser;

impl ValueParserFactory for Method {
    type Parser = MethodParser;

    fn value_parser() -> MethodParser {
        MethodParser
    }
}

impl TypedValueParser for MethodParser {
    type Value = Method;

    fn parse_ref(&self, command: &clap::Command, arg: Option<&clap::Arg>, word: &OsStr) -> Result<Method, clap::Error> {
        if let Some(params) = word.to_str().and_then(own::named) {
            return Ok(Method::Named(params));
        }
        let path = Path::new(word);
        if !path.is_file() && path.extension().is_none() && path.components().count() < 2 {
            // This fails, with the list of names and the nearest of them.
            PossibleValuesParser::new(names()).parse_ref(command, arg, word)?;
        }
        Ok(Method::File(path.into()))
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        Some(Box::new(names()))
    }
}
