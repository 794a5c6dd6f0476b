//! Imports files into a small library's bus, which has nothing to do with the shop.

mod columns;
mod files;
mod library;
mod outcomes;
mod spellings;
mod workbooks;
