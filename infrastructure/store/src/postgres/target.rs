//! Checks the settings of a connection, and fills in the defaults.

use std::net::IpAddr;
use std::path::{Path, PathBuf};
use std::time::Duration;

use tokio_postgres::Config;
use tokio_postgres::config::{ChannelBinding, SslNegotiation, TargetSessionAttrs};

use super::conninfo::{ConnInfo, unusable};
use super::tls::Tls;
use crate::Error;

const POOL_SIZE: usize = 10;
pub(super) const PATIENCE: Duration = Duration::from_secs(10);

/// Which servers to try, and how.
pub(super) struct Target {
    pub(super) servers: Vec<Server>,
    pub(super) shuffled: bool,
    /// What is the same for every server.
    pub(super) config: Config,
    pub(super) dbname: String,
    pub(super) passfile: Option<PathBuf>,
    pub(super) tls: Tls,
    /// For each address, from the first packet to the login.
    pub(super) connect_timeout: Duration,
    pub(super) pool_size: usize,
}

pub(super) struct Server {
    /// A name, an address, or the folder of a socket.
    pub(super) host: String,
    /// Spares looking the name up.
    pub(super) address: Option<IpAddr>,
    pub(super) port: u16,
}

impl Target {
    pub(super) fn parse(text: &str) -> Result<Self, Error> {
        let info = ConnInfo::read(text, |name| std::env::var(name).ok())?;
        let home = std::env::home_dir();
        let servers = servers(&info)?;
        let user = info.get("user").map(str::to_owned).or_else(|| whoami::username().ok());
        let user = user.ok_or_else(|| unusable("there is no user; give one, or set PGUSER"))?;
        let pool_size = info.number("pool_size")?.unwrap_or(POOL_SIZE);
        if !(2..=1000).contains(&pool_size) {
            return Err(unusable("pool_size must be from 2 to 1000"));
        }
        // These are accepted where they ask for what is done anyway.
        info.choice("client_encoding", &[("UTF8", ()), ("UTF-8", ()), ("auto", ())])?;
        info.choice("gssencmode", &[("disable", ()), ("prefer", ())])?;
        info.choice("sslcompression", &[("0", ())])?;

        let (tls, mut config) = (Tls::new(&info, home.as_deref())?, config(&info, servers.len())?);
        config.user(&user);
        if tls.direct {
            config.ssl_negotiation(SslNegotiation::Direct);
        }
        let shuffled =
            info.choice("load_balance_hosts", &[("disable", false), ("random", true)])?;
        Ok(Self {
            servers,
            shuffled: shuffled.unwrap_or_default(),
            config,
            dbname: info.get("dbname").map_or(user, str::to_owned),
            passfile: info.get("passfile").map(Into::into).or(home.map(|it| it.join(".pgpass"))),
            tls,
            connect_timeout: match info.number::<i32>("connect_timeout")? {
                None => PATIENCE,
                Some(..=0) => Duration::MAX,
                Some(seconds) => Duration::from_secs(seconds.unsigned_abs().into()),
            },
            pool_size,
        })
    }
}

fn servers(info: &ConnInfo) -> Result<Vec<Server>, Error> {
    let list = |keyword| info.get(keyword).map_or(Vec::new(), |it| it.split(',').collect());
    let (hosts, addresses, ports) = (list("host"), list("hostaddr"), list("port"));
    let count = hosts.len().max(addresses.len()).max(1);
    if !hosts.is_empty() && !addresses.is_empty() && hosts.len() != addresses.len() {
        return Err(unusable("give one hostaddr for each host"));
    }
    if ports.len() > 1 && ports.len() != count {
        return Err(unusable("give one port, or one for each host"));
    }
    let server = |index: usize| {
        let port = ports.get(index).or(ports.first()).filter(|port| !port.is_empty());
        let port = port.map_or(Ok(5432), |port| port.trim().parse()).map_err(|_| {
            unusable("a port must be a number; in a URL, percent-encode the password's signs")
        })?;
        let address = addresses.get(index).filter(|address| !address.is_empty());
        let host = hosts.get(index).filter(|host| !host.is_empty()).or(address);
        let address = address.map(|address| address.parse()).transpose();
        let address = address.map_err(|_| unusable("hostaddr must be an IP address"))?;
        Ok(Server { host: host.map_or(default_host(), |host| *host).to_owned(), address, port })
    };
    (0..count).map(server).collect()
}

/// libpq's default depends on how it was built. Linux distributions choose the first of these.
pub(super) fn default_host() -> &'static str {
    match "/var/run/postgresql" {
        _ if !cfg!(unix) => "localhost",
        folder if Path::new(folder).is_dir() => folder,
        _ => "/tmp",
    }
}

fn config(info: &ConnInfo, servers: usize) -> Result<Config, Error> {
    use TargetSessionAttrs::{Any, ReadOnly, ReadWrite};
    let mut config = Config::new();
    let name = info.get("application_name").or(info.get("fallback_application_name"));
    config.application_name(name.unwrap_or("ladework"));
    if let Some(password) = info.get("password") {
        config.password(password);
    }
    if let Some(options) = info.get("options") {
        config.options(options);
    }
    let bindings = [
        ("disable", ChannelBinding::Disable),
        ("prefer", ChannelBinding::Prefer),
        ("require", ChannelBinding::Require),
    ];
    config.channel_binding(info.choice("channel_binding", &bindings)?.unwrap_or(bindings[1].1));

    let kinds = [
        ("any", Any),
        ("read-write", ReadWrite),
        ("primary", ReadWrite),
        ("read-only", ReadOnly),
        ("standby", ReadOnly),
    ];
    // libpq would settle for a standby that happens to be listed first.
    let wanted = info.choice("target_session_attrs", &kinds)?;
    config.target_session_attrs(wanted.unwrap_or(if servers > 1 { ReadWrite } else { Any }));

    // Without these, a connection into a broken network would hang for hours.
    let positive = |keyword| Ok::<_, Error>(info.number::<u32>(keyword)?.filter(|it| *it > 0));
    let seconds = |seconds: u32| Duration::from_secs(seconds.into());
    config.keepalives(info.number::<u32>("keepalives")? != Some(0));
    config.keepalives_idle(positive("keepalives_idle")?.map_or(PATIENCE, seconds));
    config.keepalives_interval(positive("keepalives_interval")?.map_or(PATIENCE, seconds));
    if let Some(count) = positive("keepalives_count")? {
        config.keepalives_retries(count);
    }
    let unanswered = info.number::<u32>("tcp_user_timeout")?;
    config.tcp_user_timeout(unanswered.map_or(3 * PATIENCE, |it| Duration::from_millis(it.into())));
    Ok(config)
}
