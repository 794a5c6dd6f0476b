//! Puts the routes and their guards together.

use std::net::SocketAddr;
use std::sync::Arc;

use axum::extract::Request;
use axum::http::{Method, StatusCode};
use axum::middleware::{from_fn_with_state, map_request};
use axum::routing::{get, post};
use axum::{Extension, Router};
use ladework_bus::{Caller, Dispatcher, Query};

use crate::site::Site;
use crate::{Limits, ListenError, Origin, PublicUrl, Refusal, Server, Tokens};
use crate::{commands, console, cors, guard, openapi, probes, queries};

/// The HTTP face of a bus. [`listen`](Self::listen) with it, or mount its [`router`](Self::router).
#[must_use]
pub struct Api {
    site: Site,
    own_routes: Router,
    has_console: bool,
    origins: Vec<Origin>,
    neighbours: Vec<(String, Api)>,
}

impl Api {
    /// Serves every message of the bus, to this machine only.
    #[expect(clippy::needless_pass_by_value, reason = "released with this signature")]
    pub fn new(dispatcher: Dispatcher) -> Self {
        let (own_routes, origins, neighbours) = Default::default();
        Self { site: Site::new(&dispatcher), own_routes, has_console: true, origins, neighbours }
    }

    /// Names the API in its OpenAPI document and its console.
    pub fn title(mut self, title: impl Into<String>, version: impl Into<String>) -> Self {
        (self.site.title, self.site.version) = (title.into(), version.into());
        self
    }

    /// Demands one of these tokens on every route but `/healthz` and `/readyz`.
    ///
    /// Without tokens, every request comes from the read-write caller `local`. Either way, a
    /// [`Caller`] that an outer layer has put in the request's extensions is
    /// taken as it is.
    pub fn tokens(mut self, tokens: Tokens) -> Self {
        tokens.warn_of_unrestricted(self.site.dispatcher.policies());
        self.site.callers.tokens = tokens;
        self
    }

    /// Demands a token as [`tokens`](Self::tokens) does, and accepts these JWTs beside any of those.
    #[cfg(feature = "jwt")]
    pub fn jwts(mut self, jwts: crate::Jwts) -> Self {
        self.site.callers.jwts = Some(jwts.for_bus(&self.site.dispatcher));
        self
    }

    /// Answers to this name too, such as `shop.example.com`, and trusts the pages that it serves.
    /// Add the port if browsers must type one.
    ///
    /// Loopback names are always answered. With tokens, so is every name until one is given here.
    pub fn allow_host(mut self, host: impl Into<String>) -> Self {
        self.site.hosts.push(host.into());
        self
    }

    /// Lets the pages of this origin call the API, with CORS. They send a token as any client does:
    /// cookies are not granted, and neither is the console.
    pub fn allow_origin(mut self, origin: Origin) -> Self {
        self.origins.push(origin);
        self
    }

    /// Says where browsers reach this server through a proxy. That host is
    /// [allowed](Self::allow_host), and links begin with that path. [`listen`](Self::listen) answers
    /// with and without the path, so the proxy may take it off or leave it on.
    pub fn public_url(mut self, url: PublicUrl) -> Self {
        self.site.hosts.push(url.host().to_owned());
        self.site.public_url = Some(url);
        self
    }

    /// Also serves another bus, under a path such as `/billing` and with its own settings.
    pub fn beside(mut self, path: impl Into<String>, other: Self) -> Self {
        self.neighbours.push((path.into(), other));
        self
    }

    /// Replaces the default limits.
    pub fn limits(mut self, limits: Limits) -> Self {
        self.site.limits = limits;
        self
    }

    /// Serves what `render` returns at `/metrics`, as Prometheus text, to operators. The queue's
    /// gauges are brought up to date before each call. A tenant's operator gets only its own gauges.
    pub fn metrics(mut self, render: impl Fn() -> String + Send + Sync + 'static) -> Self {
        self.site.metrics = Some(Box::new(render));
        self
    }

    /// Opens the console only to those [operators](Caller::is_operator) that `policy` allows.
    ///
    /// It shows all commands and events of their tenant, whatever the bus lets them ask.
    pub fn operators(mut self, policy: impl Fn(&Caller) -> bool + Send + Sync + 'static) -> Self {
        self.site.operators = Box::new(policy);
        self
    }

    /// Leaves the console out, which frees `/` and `/console`.
    pub fn without_console(self) -> Self {
        Self { has_console: false, ..self }
    }

    /// Also answers the query `Q` at `path`, such as `/books/{isbn}`, and says so in the OpenAPI
    /// document. Placeholders and the query string fill the fields of their names.
    ///
    /// # Panics
    /// If `Q` is not in the bus's registry, or has no field for a placeholder.
    pub fn get<Q: Query>(mut self, path: &'static str) -> Self {
        let Some(query) = self.site.dispatcher.message(Q::NAME) else {
            panic!("{path} cannot be served: add `.query::<{}>()` to the registry", Q::NAME);
        };
        for name in queries::placeholders(path) {
            let has_field = query.input().field(name).is_some();
            assert!(has_field, "{path} cannot be served: {} has no field {name}", Q::NAME);
        }
        self.site.query_paths.push((path, Q::NAME));
        self
    }

    /// Adds routes of your own, under the same guards and limits. Their handlers can take a
    /// [`Dto`](crate::Dto), and an `Extension<Caller>` to pass on to the bus.
    pub fn routes(mut self, routes: Router) -> Self {
        self.own_routes = self.own_routes.merge(routes);
        self
    }

    /// The guarded routes, to `merge` or `nest` in an application of your own.
    ///
    /// Nested, or under an [allowed host](Self::allow_host), the console and the metrics are closed
    /// unless a token or an outer layer names the [`Caller`].
    ///
    /// # Panics
    /// If a path of your own is not valid, or is taken.
    pub fn router(self) -> Router {
        let site = Arc::new(self.site);
        let mut bus = Router::new()
            .route("/commands/{name}", post(commands::send))
            .route("/commands/{name}/enqueue", post(commands::enqueue))
            .route("/commands/{name}/{id}", get(commands::progress))
            .route("/queries/{name}", get(queries::ask).post(queries::ask))
            .route("/openapi.json", get(openapi::serve));
        for (path, query) in &site.query_paths {
            bus = bus.route(path, queries::at_path(query));
        }
        if site.metrics.is_some() {
            bus = bus.route("/metrics", get(probes::metrics));
        }
        let guarded = bus
            .with_state(site.clone())
            .merge(self.own_routes.layer(Extension(site.limits)))
            .route_layer(from_fn_with_state(site.clone(), guard::protect))
            .method_not_allowed_fallback(wrong_method);
        let guarded = cors::invite(&self.origins, guarded);
        let mut open = Router::new()
            .route("/healthz", get(probes::alive))
            .route("/readyz", get(probes::ready));
        if self.has_console {
            open = open.merge(console::routes(&site));
        }
        let open = open.route_layer(from_fn_with_state(site.clone(), guard::check_site));
        let own = open.with_state(site).merge(guarded).method_not_allowed_fallback(wrong_method);
        self.neighbours.into_iter().fold(own, |all, (path, other)| all.nest(&path, other.router()))
    }

    /// Binds to `address`. Without tokens, any address but loopback is refused.
    ///
    /// # Panics
    /// As [`router`](Self::router) does.
    pub async fn listen(mut self, address: SocketAddr) -> Result<Server, ListenError> {
        self.stand_alone(address)?;
        let (limits, public_url) = (self.site.limits, self.site.public_url.clone());
        let mut router = self.router().fallback(no_route);
        if let Some(url) = public_url {
            let strip = map_request(move |mut request: Request| {
                url.strip(&mut request);
                std::future::ready(request)
            });
            // Around the whole router, so that it comes before a route is chosen.
            router = Router::new().fallback_service(router).layer(strip);
        }
        Server::bind(address, router, limits).await
    }

    fn stand_alone(&mut self, address: SocketAddr) -> Result<(), ListenError> {
        self.site.is_mounted = false;
        if !self.site.callers.are_demanded() && !address.ip().to_canonical().is_loopback() {
            return Err(ListenError::Unprotected(address));
        }
        self.neighbours.iter_mut().try_for_each(|(_, other)| other.stand_alone(address))
    }
}

impl std::fmt::Debug for Api {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Api").field("title", &self.site.title).finish_non_exhaustive()
    }
}

async fn no_route() -> Refusal {
    Refusal::rejected("not_found", "nothing is served at this path; /openapi.json lists what is")
}

pub(crate) async fn wrong_method(method: Method) -> Refusal {
    let method = ladework_model::excerpt(method.as_str());
    let detail = format!("this path does not take {method}; the Allow header says what it takes");
    Refusal::new(StatusCode::METHOD_NOT_ALLOWED, "method_not_allowed", detail)
}
