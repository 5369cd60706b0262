//! One job of a campaign: it draws cases and judges them, and confirms, shrinks and saves faults.

use reback::check::campaign::{Case, Effort, Fault, FaultKind, Stock};

use super::campaign::Campaign;
use super::finding::Finding;
use super::judge::Judge;
use super::report;
use super::worker::{Answer, Request};
use crate::report::failure::Failure;
use crate::report::messages;

/// How many cases are drawn from one stock of sentences.
const CASES_PER_STOCK: u64 = 2000;
/// Judging a pump at its full size costs as much as this many scripts, so that many are drawn after it.
const SCRIPTS_PER_FULL_PUMP: u64 = 1000;

pub struct Job<'a> {
    campaign: &'a Campaign<'a>,
    judge: Judge<'a>,
}

impl<'a> Job<'a> {
    pub fn new(campaign: &'a Campaign<'a>) -> Job<'a> {
        Job { campaign, judge: Judge::new(&campaign.language, &campaign.is_interrupted) }
    }

    pub fn run(mut self) -> Result<(), Failure> {
        let mut stock = Stock::default();
        let mut stock_number = None;
        let mut scripts_due = 0_u64;
        while let Some(number) = self.campaign.next_case() {
            if stock_number.replace(number / CASES_PER_STOCK) != stock_number {
                stock = self.stock(self.seed(number / CASES_PER_STOCK))?;
            }
            let case = stock.draw(self.seed(number), scripts_due == 0);
            scripts_due = scripts_due.saturating_sub(1);
            let fault = self.judge.fault_of(&case, Effort::Quick)?;
            self.campaign.tally().cases += u64::from(fault.is_some() || !self.campaign.was_interrupted());
            if let Some(fault) = fault.filter(|fault| !self.campaign.tally().knows(fault)) {
                scripts_due += if fault.kind == FaultKind::Growth { SCRIPTS_PER_FULL_PUMP } else { 0 };
                self.pursue(case, *fault)?;
            }
        }
        Ok(())
    }

    /// Campaigns with neighbouring seeds must share no cases.
    fn seed(&self, number: u64) -> u64 {
        self.campaign.arguments.seed.wrapping_mul(0xd134_2543_de82_ef95).wrapping_add(number)
    }

    fn stock(&mut self, seed: u64) -> Result<Stock, Failure> {
        let cause = match self.judge.ask(&Request::Stock { seed })? {
            Some(Answer::Stock(stock)) => {
                self.campaign.tally().cover(&stock);
                return Ok(stock);
            }
            Some(Answer::NoStock(cause)) => Some(cause),
            Some(Answer::Fault(fault)) => Some(fault.message),
            Some(Answer::Fine) | None => None,
        };
        if let Some(cause) = cause
            && !std::mem::replace(&mut self.campaign.tally().has_lacked_sentences, true)
        {
            messages::tell_note(&format!(
                "some texts are made of tokens alone, for lack of sentences: {cause}"
            ));
        }
        Ok(Stock::of_words(&self.campaign.language))
    }

    fn pursue(&mut self, case: Case, suspicion: Fault) -> Result<(), Failure> {
        // Some faults need confirming: growth may level off, and a busy machine may kill or stall a process.
        let fault = match suspicion.kind {
            FaultKind::Growth | FaultKind::Crash | FaultKind::Hang => {
                self.judge.fault_of(&case, Effort::Full)?
            }
            FaultKind::Limit | FaultKind::Check | FaultKind::Panic => Some(Box::new(suspicion.clone())),
        };
        let Some(fault) = fault else { return Ok(()) };
        self.campaign.tally().known.push(suspicion.clone());
        let (case, fault) = self.shrink(&case, &suspicion, &fault)?.unwrap_or((case, *fault));
        let mut tally = self.campaign.tally();
        if !tally.has_finding_of(&fault) {
            tally.known.push(fault.clone());
            let finding = Finding::new(fault, case, &self.campaign.language, &self.campaign.arguments.out);
            let saved = finding.save(&self.campaign.language).inspect(|()| report::tell_found(&finding));
            tally.findings.push(finding);
            saved?;
        }
        Ok(())
    }

    /// `None` if no smaller case is sure to have the fault.
    fn shrink(
        &mut self,
        case: &Case,
        suspicion: &Fault,
        fault: &Fault,
    ) -> Result<Option<(Case, Fault)>, Failure> {
        let quickly = self.shrink_with(Effort::Quick, case, suspicion);
        let Some((small, _)) = quickly.as_ref().filter(|_| suspicion.kind == FaultKind::Growth) else {
            return Ok(quickly);
        };
        Ok(match self.judge.fault_of(small, Effort::Full)? {
            Some(fault) => Some((small.clone(), *fault)),
            // It has shrunk into growth that levels off.
            None => self.shrink_with(Effort::Full, case, fault),
        })
    }

    fn shrink_with(&mut self, effort: Effort, case: &Case, original: &Fault) -> Option<(Case, Fault)> {
        let mut latest = None;
        let small = case.clone().shrunk(|smaller| {
            let fault = self.campaign.may_shrink().then(|| self.judge.fault_of(smaller, effort).ok());
            let fault = fault.flatten().flatten().filter(|fault| fault.is_like(original));
            fault.map(|fault| latest = Some(fault)).is_some()
        });
        latest.map(|fault| (small, *fault))
    }
}
