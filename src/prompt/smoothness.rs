//! `flowIsSmooth` and `flowWitness`.

use std::path::Path;

use super::server::Session;
use super::{Refusal, reply};
use crate::smooth::{self, Batch, Conclusion, Question};
use crate::ssi::{self, Value};

impl Session<'_> {
    /// Replies nothing if the variety is smooth; else the witness's ideal, tangent dimension and point.
    pub async fn decide(&mut self, ideal: Value, ambient: Option<Value>) -> Result<Vec<u8>, Refusal> {
        // The ideals of an ssi file are named by their positions.
        let names = (Some("1".to_owned()), ambient.as_ref().map(|_| "2".to_owned()));
        let question = Question { ideal: names.0, ambient: names.1, ..self.options.question.clone() };
        let ideals = [ideal].into_iter().chain(ambient).map(Value::into_plain).collect();
        let file = ssi::write(&Value::List(ideals), self.caller.version)?;

        let run = self.pool.run(&self.options.settings).await?;
        let mut batch = Batch::new(run, question, self.options.timeout)?;
        batch.add(run, Path::new("flowIsSmooth"), file)?;
        let report = self.channel.unless_stopped(batch.next(run)).await;
        batch.cancel(run).await;
        let report = report??.ok_or("the test ended without a report")?;
        let answer = match report.conclusion {
            Conclusion::Decided(answer) => answer,
            Conclusion::Undecided => return Err("smoothness is undecided within the timeout".into()),
            Conclusion::Refused(message) | Conclusion::Failed(message) => return Err(message.into()),
        };

        if let Some(path) = &self.options.certificate {
            let script = smooth::certificate::script(&answer, report.projective);
            let script = script.ok_or("the evidence for a certificate is incomplete")?;
            std::fs::write(path, script)
                .map_err(|cause| format!("cannot write the certificate {}: {cause}", path.display()))?;
        }
        let values = match (answer.smooth, answer.witness) {
            (true, _) => Vec::new(),
            (false, None) => return Err("the test found no witness for its verdict".into()),
            (false, Some(witness)) => {
                let point = witness.point.iter().flatten().map(|coordinate| format!("number({coordinate})"));
                vec![
                    Value::string(format!("ideal({})", witness.ideal.join(","))),
                    Value::Int(witness.tangent_dimension.try_into()?),
                    Value::string(point.collect::<Vec<_>>().join(",")),
                ]
            }
        };
        Ok(reply::plain("values", values))
    }
}
