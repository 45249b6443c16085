//! The values of `files "tests/md/*.md"`, and what keeps them up to date.

use crate::compilation;
use crate::errors::fail;
use locarray_runtime::file_list::FileList;
use locarray_runtime::text::printable;
use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use std::path::Path;
use syn::LitStr;
use syn::parse::{Parse, ParseStream};

/// A change to a larger file rebuilds nothing, since the compiler would have to read all of it.
const MAX_TRACKED_BYTES: u64 = 1 << 20;

#[derive(Clone)]
pub(crate) struct Files {
    package: String,
    pub(crate) list: FileList,
    /// The path of the list's stamp. Empty if none could be written.
    stamp: String,
}

impl Files {
    pub(crate) fn find(literal: &LitStr) -> syn::Result<Self> {
        let pattern = literal.value();
        let root = compilation::path_in_package("");
        if root.to_str().is_none() {
            return fail(literal, "the package's path is not UTF-8; move the package");
        }
        let list = FileList::read(&root, &pattern).or_else(|reason| fail(literal, reason))?;
        if list.labels.is_empty() {
            let message = format!(
                "no file matches `{}`; the path starts at the folder of Cargo.toml, has `/` between \
                 folders, and may use `*`, `?` and `**`",
                printable(&pattern)
            );
            return fail(literal, message);
        }

        let stamp = compilation::locarray_folder().and_then(|folder| list.stamp(&folder).ok());
        Ok(Self {
            package: compilation::package_name(),
            list,
            stamp: stamp
                .as_deref()
                .and_then(Path::to_str)
                .unwrap_or_default()
                .into(),
        })
    }

    fn root(&self) -> &str {
        self.list.root.to_str().expect("it was checked")
    }

    /// An expression for the path of the file at `index`.
    pub(crate) fn path_at(&self, index: &TokenStream, harness: &TokenStream) -> TokenStream {
        let (package, root) = (&self.package, self.root());
        let paths = self
            .list
            .labels
            .iter()
            .map(|label| self.list.path_of(label));
        quote!(#harness::file_in_package(#package, #root, [#(#paths),*][#index as ::core::primitive::usize]))
    }

    /// What the test checks before it runs a row.
    pub(crate) fn as_built(&self, harness: &TokenStream) -> TokenStream {
        let Self {
            package,
            list: FileList {
                pattern, labels, ..
            },
            stamp,
        } = self;
        let root = self.root();
        let stamp = if stamp.is_empty() {
            quote!(None)
        } else {
            quote!(Some(#stamp))
        };
        quote! {
            #harness::BuiltFiles {
                package: #package,
                root: #root,
                pattern: #pattern,
                labels: &[#(#labels),*],
                stamp: ::core::option::Option::#stamp,
            }
        }
    }

    /// The files whose change or removal must rebuild the code that lists them.
    pub(crate) fn tracked(&self) -> Vec<String> {
        let labels = self.list.labels.iter();
        labels
            .map(|label| self.list.root.join(self.list.path_of(label)))
            .chain([self.stamp.clone().into()])
            .filter(|path| {
                path.metadata()
                    .is_ok_and(|file| file.len() <= MAX_TRACKED_BYTES)
            })
            .filter_map(|path| path.into_os_string().into_string().ok())
            .collect()
    }
}

/// Its form in a description.
impl ToTokens for Files {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        let (package, root, stamp) = (&self.package, self.root(), &self.stamp);
        let FileList {
            pattern, labels, ..
        } = &self.list;
        tokens.extend(quote!([#package #stamp #root #pattern #(#labels)*]));
    }
}

impl Parse for Files {
    fn parse(input: ParseStream) -> syn::Result<Self> {
        let fields;
        syn::bracketed!(fields in input);
        let next = || fields.parse().map(|text: LitStr| text.value());
        let mut files = Self {
            package: next()?,
            stamp: next()?,
            list: FileList {
                root: next()?.into(),
                pattern: next()?,
                labels: Vec::new(),
            },
        };
        while !fields.is_empty() {
            files.list.labels.push(next()?);
        }
        Ok(files)
    }
}
