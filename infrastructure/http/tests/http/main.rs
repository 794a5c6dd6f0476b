//! A small library, served on loopback from a real SQLite file.

mod browsers;
mod callers;
mod client;
mod commands;
mod console;
mod forms;
mod guards;
mod jwts;
mod library;
mod limits;
mod mounting;
mod openapi;
mod queries;
mod served;
