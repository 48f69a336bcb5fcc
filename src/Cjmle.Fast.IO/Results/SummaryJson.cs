using System.Text.Json;
using Cjmle.Fast.Analysis;
using Cjmle.Fast.Models;
using Cjmle.Fast.PostFit;

namespace Cjmle.Fast.IO;

/// <summary>summary.json and selection.json.</summary>
internal static class SummaryJson
{
    private static readonly string[] StopReasons = ["tolerance", "sweep-limit", "stalled"];
    private static readonly string[] ErrorBases = ["given-scores", "item-blocks", "full-information"];

    public static byte[] Of(
        FitOutcome run, RunClock clock, Action<Utf8JsonWriter>? job = null) => JsonOutput.Object(json =>
    {
        FitResult fit = run.Fit;
        FactorModel model = fit.Model;
        json.WriteString("generator", ResultFolder.FitMark);
        json.WriteStartObject("read");
        json.WriteString("description", run.Read);
        json.Strings("notes", run.ReadNotes);
        json.WriteEndObject();
        json.WriteNumber("people", fit.People);
        json.WriteNumber("items", model.Items.Length);
        json.WriteNumber("responses", fit.Responses);
        WriteKind(json, model);
        StoredFit.WriteForm(json, fit);
        json.WriteString("estimator", EstimatorChoice.Names[(int)fit.Estimator]);
        json.WriteString("estimatorReason", fit.EstimatorReason);
        json.Number("logLikelihood", fit.LogLikelihood);
        if (fit.Marginal is { } marginal)
            WriteMarginal(json, marginal);
        json.WriteNumber("sweeps", fit.Sweeps);
        json.WriteBoolean("converged", fit.StopReason == StopReason.Tolerance);
        json.WriteString("stopReason", StopReasons[(int)fit.StopReason]);
        json.Number("tolerance", fit.Tolerance);
        json.Number("bound", model.Bound);
        json.WriteNumber("peopleOnBound", fit.PeopleOnBound);
        json.WriteNumber("itemsOnBound", fit.ItemsOnBound);
        json.WriteBoolean("refined", fit.Marginal is not null);
        json.Number("l1", fit.Options.L1 ?? double.NaN);
        json.WriteNumber("seed", fit.Options.Seed);
        json.WriteString("kernel", fit.Kernel);
        json.WriteString("linearAlgebra", fit.LinearAlgebra);
        job?.Invoke(json);
        WriteRotation(json, model, fit.Rotation);
        WritePopulations(json, model, run.Diagnostics);
        if (run.Dif is { } dif)
            WriteDif(json, dif);
        if (run.Draws is { } draws)
            json.WriteNumber("plausibleValues", draws.Count);
        json.Numbers("varianceExplained", fit.VarianceExplained.AsSpan());
        if (fit.Bifactor is { } bifactor)
        {
            json.WriteStartObject("bifactor");
            json.WriteString("generalFactor", model.FactorNames[bifactor.GeneralFactor]);
            json.Number("omegaHierarchical", bifactor.OmegaHierarchical);
            json.Number("omegaTotal", bifactor.OmegaTotal);
            json.Number("explainedCommonVariance", bifactor.ExplainedCommonVariance);
            json.WriteEndObject();
        }

        if (run.Diagnostics is { } diagnostics)
            WriteDiagnostics(json, run, diagnostics);
        json.Numbers("trace", fit.Trace.AsSpan());
        WriteSeconds(json, fit.Timings, clock);
        json.Warnings(run.Warnings);
    });

    /// <summary>The members that a model alone settles.</summary>
    public static byte[] Of(FactorModel model, StandardisedLoadings standardised) => JsonOutput.Object(json =>
    {
        json.WriteNumber("items", model.Items.Length);
        WriteKind(json, model);
        json.Number("bound", model.Bound);
        WriteRotation(json, model, null);
        WritePopulations(json, model, null);
        json.Numbers("varianceExplained", standardised.Explained);
    });

    public static byte[] Of(SelectionResult selection, string generator) => JsonOutput.Object(json =>
    {
        json.WriteString("generator", generator);
        json.WriteNumber("best", selection.Best);
        json.Number("bestByJic", selection.BestByJic ?? double.NaN);
        json.Number("bestByBic", selection.BestByBic ?? double.NaN);
        json.WriteBoolean("bestIsAtEdge", selection.BestIsAtEdge);
        json.WriteString("estimator", EstimatorChoice.Names[(int)selection.Estimator]);
        json.WriteString("estimatorReason", selection.EstimatorReason);
        json.WriteStartObject("noFactor");
        json.Number("error", selection.NoFactorError);
        json.Number("bic", selection.NoFactorBic ?? double.NaN);
        json.WriteEndObject();
        json.WriteStartArray("candidates");
        foreach (SelectionCandidate candidate in selection.Candidates)
        {
            json.WriteStartObject();
            json.WriteNumber("factors", candidate.Factors);
            json.Number("error", candidate.Error);
            json.Number("spread", candidate.Spread);
            json.Numbers("foldErrors", candidate.FoldErrors.AsSpan());
            json.Number("jic", candidate.Jic ?? double.NaN);
            json.Number("bic", candidate.Bic ?? double.NaN);
            json.WriteEndObject();
        }
        json.WriteEndArray();
        json.Warnings(selection.Warnings);
    });

    private static void WriteKind(Utf8JsonWriter json, FactorModel model)
    {
        json.WriteNumber("factors", model.Factors);
        json.Strings("factorNames", model.FactorNames);
        json.WriteString("model", Names.Of(model.ItemModel));
        json.WriteString("link", Names.Of(model.Link));
    }

    private static void WriteMarginal(Utf8JsonWriter json, MarginalSummary marginal)
    {
        json.Number("marginalLogLikelihood", marginal.LogLikelihood);
        json.Number("monteCarloError", marginal.MonteCarloError ?? double.NaN);
        json.WriteNumber("parameters", marginal.Parameters);
        json.WriteNumber("sampleSize", marginal.People);
        json.Number("aic", marginal.Aic);
        json.Number("bic", marginal.Bic);
        json.WriteString("integration", marginal.Integration);
        json.WriteNumber("itemsWithPrior", marginal.ItemsWithPrior);
        json.WriteNumber("rounds", marginal.Rounds);
    }

    private static void WritePopulations(Utf8JsonWriter json, FactorModel model, FitDiagnostics? diagnostics)
    {
        WriteMatrix(json, "factorCorrelations", model.FactorCorrelations);
        if (model.Cohort is { } cohort)
        {
            json.WriteStartObject("population");
            json.Numbers("mean", cohort.Mean);
            WriteMatrix(json, "covariance", cohort.Covariance);
            json.WriteEndObject();
        }

        if (model.Populations is not { } populations)
            return;
        PopulationErrors errors = diagnostics?.Errors.Populations ?? PopulationErrors.Unknown(model);
        if (model.Groups is { IsEmpty: false } groups)
        {
            json.WriteString("referenceGroup", groups[populations.Reference].Name);
            WriteGroups(json, groups, errors);
        }
        if (model.RegressionTerms.IsEmpty)
            return;
        json.WriteStartArray("regression");
        foreach ((int term, string name) in model.RegressionTerms.Index())
        {
            json.WriteStartObject();
            json.WriteString("covariate", name);
            json.Numbers("coefficients", model.RegressionCoefficients.Row(term));
            json.Numbers("errors", errors.Coefficients.Row(term));
            json.WriteEndObject();
        }
        json.WriteEndArray();
    }

    private static void WriteGroups(Utf8JsonWriter json, IEnumerable<PopulationGroup> groups, PopulationErrors? errors)
    {
        json.WriteStartArray("groups");
        foreach ((int at, PopulationGroup group) in groups.Index())
        {
            json.WriteStartObject();
            json.WriteString("name", group.Name);
            json.WriteNumber("people", group.People);
            json.Numbers("mean", group.Mean.AsSpan());
            WriteMatrix(json, "covariance", group.Covariance);
            if (errors is not null)
            {
                json.Numbers("meanErrors", errors.Means.Row(at));
                WriteMatrix(json, "covarianceErrors", errors.Covariances[at]);
            }
            json.WriteEndObject();
        }
        json.WriteEndArray();
    }

    private static void WriteDif(Utf8JsonWriter json, DifResult dif)
    {
        json.WriteStartObject("dif");
        json.Number("falseDiscoveryRate", dif.FalseDiscoveryRate);
        json.Strings("flagged", dif.Items.Where(item => item.Flagged).Select(item => item.Name));
        WriteGroups(json, dif.Groups, null);
        json.WriteEndObject();
    }

    private static void WriteMatrix(Utf8JsonWriter json, string name, Matrix matrix)
    {
        json.WriteStartArray(name);
        for (int row = 0; row < matrix.Rows; row++)
            json.Numbers(null, matrix.Row(row));
        json.WriteEndArray();
    }

    private static void WriteRotation(Utf8JsonWriter json, FactorModel model, RotationSummary? search)
    {
        json.WriteStartObject("rotation");
        json.WriteString("method", Names.Of(model.Rotation));
        if (search is { } rotation)
        {
            json.Number("criterion", rotation.Criterion);
            json.WriteNumber("starts", rotation.Starts);
            json.WriteNumber("startsAtBest", rotation.StartsAtBest);
            json.WriteBoolean("converged", rotation.Converged);
        }
        json.WriteEndObject();
    }

    private static void WriteDiagnostics(Utf8JsonWriter json, FitOutcome run, FitDiagnostics diagnostics)
    {
        json.WriteString("standardErrors", ErrorBases[(int)diagnostics.Errors.Basis]);
        if (run.Fit.Marginal is not null)
            WriteMatrix(json, "factorCorrelationErrors", diagnostics.CorrelationErrors);
        json.Numbers("reliability", diagnostics.Reliability.AsSpan());
        WriteOverall(json, diagnostics.Overall, Wording.TestName(run.Fit.Model));
        json.WriteStartArray("residualPairs");
        foreach (ResidualPair pair in diagnostics.ResidualPairs)
        {
            json.WriteStartObject();
            json.WriteString("first", run.ItemName(pair.First));
            json.WriteString("second", run.ItemName(pair.Second));
            json.Number("correlation", pair.Correlation);
            json.WriteNumber("people", pair.People);
            json.WriteEndObject();
        }
        json.WriteEndArray();
    }

    private static void WriteOverall(Utf8JsonWriter json, OverallFit overall, string statistic)
    {
        json.WriteStartObject("fit");
        json.WriteString("statistic", statistic);
        json.Number("m2", overall.M2.Statistic);
        json.Number("df", overall.Omission is null ? overall.M2.DegreesOfFreedom : double.NaN);
        json.Number("p", overall.M2.P);
        json.Number("rmsea", overall.Rmsea);
        json.Numbers("rmseaInterval", [overall.RmseaLow, overall.RmseaHigh]);
        json.Number("srmsr", overall.Srmsr);
        json.WriteNumber("srmsrItems", overall.SrmsrItems);
        json.Number("cfi", overall.Cfi);
        json.Number("tli", overall.Tli);
        json.WriteString("omission", overall.Omission);
        json.WriteEndObject();
    }

    private static void WriteSeconds(Utf8JsonWriter json, FitTimings timings, RunClock clock)
    {
        json.WriteStartObject("seconds");
        Seconds("read", clock.Read);
        Seconds("select", clock.Select);
        Seconds("start", timings.Start.TotalSeconds);
        Seconds("optimize", timings.Optimize.TotalSeconds);
        Seconds("marginal", timings.Refine.TotalSeconds);
        Seconds("refine", timings.Refine.TotalSeconds);
        Seconds("rotate", timings.Rotate.TotalSeconds);
        Seconds("diagnose", clock.Diagnose);
        Seconds("write", clock.Write);
        Seconds("total", clock.Total);
        Seconds("parallel", clock.Parallel);
        json.WriteEndObject();

        void Seconds(string name, double value) => json.Number(name, Math.Round(value, 6));
    }
}
