//! What all studies have in common.

use rel_num::work;

use crate::dialect::Speaker;
use crate::outcome::Account;
use crate::request::check_rules;
use crate::session::Session;
use crate::{
    AnyAnswer, Arguments, Context, Error, GroupedRequest, OptionSpec, Outcome, Present, Result,
    grouped,
};

/// A request: one for each command of `rel`, with a builder method for each of its flags.
pub trait Study: Sized {
    /// What it finds.
    type Answer: Present;

    /// Its name and its options.
    fn command() -> &'static Command;

    /// Reads a request from options by name.
    ///
    /// # Errors
    ///
    /// If an option is unknown, missing, of the wrong kind, or at odds with another.
    fn from_arguments(arguments: &Arguments) -> Result<Self>;

    /// The options that were given.
    fn to_arguments(&self) -> Arguments;

    /// Checks the request, reads its input, and finds the answer.
    ///
    /// # Errors
    ///
    /// If the request or its input is not valid, if no answer exists or can be reached within the
    /// limits, or if the context's observer stops the work.
    fn run(&self, context: &Context) -> Result<Outcome<Self::Answer>>;
}

/// A kind of study, for front ends that choose one at run time.
#[derive(Debug)]
pub struct Command {
    pub(crate) name: &'static str,
    pub(crate) title: &'static str,
    pub(crate) summary: &'static str,
    pub(crate) describe: fn(&mut Vec<OptionSpec>),
    pub(crate) run: fn(&Arguments, &Context) -> Result<Outcome<AnyAnswer>>,
}

impl Command {
    /// The study of this name.
    ///
    /// # Errors
    ///
    /// If there is none.
    pub fn named(name: &str) -> Result<&'static Self> {
        let found = Self::all().find(|command| command.name == name);
        found.ok_or_else(|| Error::invalid(format_args!("there is no study called {name:?}")))
    }

    /// Its name, such as `fit` or `policy age`.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// A few words that head its report.
    pub fn title(&self) -> &'static str {
        self.title
    }

    /// What it does, in one sentence.
    pub fn summary(&self) -> &'static str {
        self.summary.trim()
    }

    /// Its options.
    pub fn options(&self) -> Vec<OptionSpec> {
        let mut options = Vec::new();
        (self.describe)(&mut options);
        options.extend(grouped::option_of(self));
        options
    }

    /// Runs it. With the option `by`, the answer is [`AnyAnswer::Groups`].
    ///
    /// # Errors
    ///
    /// As [`Study::from_arguments`] and [`Study::run`].
    pub fn run(&self, arguments: &Arguments, context: &Context) -> Result<Outcome<AnyAnswer>> {
        if arguments.get(grouped::BY).is_none() {
            return (self.run)(arguments, context);
        }

        let request = GroupedRequest::new(Self::named(self.name)?, arguments.clone());
        let Outcome { answer, account } = request.run(context)?;
        Ok(Outcome { answer: AnyAnswer::Groups(Box::new(answer)), account })
    }

    /// An error of this study in the context's dialect, with those remedies that it can apply.
    pub fn explain(&self, error: &Error, context: &Context) -> String {
        self.speaker(context).error(error)
    }

    fn speaker(&self, context: &Context) -> Speaker {
        Speaker::new(context.dialect.clone(), &self.options())
    }

    pub(crate) fn check(&self, arguments: &Arguments) -> Result<()> {
        let options = self.options();
        for (name, _) in arguments.iter() {
            if !options.iter().any(|option| option.name() == name) {
                return Err(Error::invalid(format_args!("{} has no option {name:?}", self.name)));
            }
        }
        check_rules(&options, arguments)
    }

    /// Runs `solve` under the context's observer, and keeps the account.
    pub(crate) fn conduct<A>(
        &'static self,
        arguments: Arguments,
        context: &Context,
        solve: impl FnOnce(&mut Session) -> Result<A>,
    ) -> Result<Outcome<A>> {
        self.check(&arguments)?;

        let mut session = Session::new(context);
        let answer = work::observe(context.observer.clone(), || {
            let answer = solve(&mut session);
            // A search passes over trials that fail, and so may have passed over a cancellation.
            work::checkpoint().and(answer)
        })?;

        let speaker = self.speaker(context);
        let record = session.record;
        let account = Account { command: self, arguments, record, speaker, title: None };
        Ok(Outcome { answer, account })
    }
}
