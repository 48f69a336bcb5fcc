using System.Runtime.InteropServices;
using System.Text;
using Cjmle.Fast.Analysis;
using Cjmle.Fast.Data;

namespace Cjmle.Fast.IO;

/// <summary>Writes a <see cref="FitState"/>. The order of the fields is the format.</summary>
internal sealed class StateWriter() : BinaryWriter(new MemoryStream(), Encoding.UTF8)
{
    /// <param name="fit">The fit.</param>
    /// <param name="modelFile">The bytes of its model.</param>
    public static byte[] Of(RotatableFit fit, byte[] modelFile)
    {
        FitResult result = fit.Run.Fit;
        string? structure = result.Options.Structure
            ?? (StateFrame.HasRoomFor(result.Scores) ? null : "more scores than a state can hold");
        using var writer = new StateWriter();
        writer.Values<byte>(modelFile);
        writer.Record(FitRecord.Of("", result));
        writer.Optional(structure);
        if (structure is null)
        {
            writer.Options(result.Options);
            writer.Result(result);
            writer.Run(fit.Run);
            writer.Extras(fit.Extras);
            writer.Optional((double?)fit.AskedModel);
        }
        var fields = (MemoryStream)writer.BaseStream;
        return StateFrame.Pack(
            fields.GetBuffer().AsSpan(0, (int)fields.Length), structure is null ? result.Scores.Values : []);
    }

    private void Record(FitRecord record)
    {
        ModelForm form = record.Form;
        Write(form.IsRasch);
        Write(form.IsUncorrelated);
        Write(form.EstimatesFloors);
        Write(form.HasPattern);
        Write(form.IsPenalised);
        Write(form.IsWeighted);
        Each(form.Anchors, Write);
        Write(record.Data);
        Write(record.Likelihood is not null);
        if (record.Likelihood is not { } likelihood)
            return;
        Write(likelihood.Value);
        Write(likelihood.Error);
        Write(likelihood.Parameters);
        Write(likelihood.Aic);
        Write(likelihood.Bic);
        Write(likelihood.ItemsWithPrior);
        Write(likelihood.Converged);
    }

    private void Options(FitOptions options)
    {
        Write((int)options.ItemPrior);
        Write(options.Seed);
        Optional(options.ReferenceGroup);
        Values<double>([.. options.LowerAsymptotes ?? []]);
        Values<double>([.. options.UpperAsymptotes ?? []]);
    }

    private void Result(FitResult fit)
    {
        Values(fit.Solution.ThinItems.AsSpan());
        if (fit.Marginal is { } marginal)
            Marginal(marginal);
        Each(fit.PersonIds is NumberedNames and ["1", ..] ? [] : fit.PersonIds, Write);
        Write(fit.People);
        Write(fit.Responses);
        Write(fit.LogLikelihood);
        Write(fit.EstimatorReason);
        Values(fit.Trace.AsSpan());
        Write((int)fit.StopReason);
        Write(fit.Tolerance);
        Write(fit.PeopleOnBound);
        Write(fit.ItemsOnBound);
        Each(fit.Warnings, Warning);
        Write(fit.Kernel);
        Write(fit.LinearAlgebra);
        Write(fit.Checksum);
    }

    private void Marginal(MarginalSummary marginal)
    {
        Optional(marginal.MonteCarloError);
        Values(marginal.Trace.AsSpan());
        Write(marginal.People);
        Write(marginal.Integration);
        Values<bool>(marginal.Prior.Borrows);
        Values<double>(marginal.Prior.Mean);
        Values<double>(marginal.Prior.Precision.Values);
        Values(marginal.RunawayItems.AsSpan());
        Write(marginal.HasMergedFactors);
    }

    private void Run(FitOutcome run)
    {
        Write(run.Source);
        Write(run.Read);
        Each(run.ReadNotes, Write);
        Write(run.Selection is not null);
        if (run.Selection is not null)
            Selection(run.Selection);
        Each(run.Labels, label =>
        {
            Write(label.Key);
            Write(label.Value);
        });
        Write(run.Shape.IsLong);
        Write(run.Shape.HasIds);
        Optional(run.Shape.IdColumn);
        Optional(run.Shape.ItemColumn);
    }

    private void Selection(SelectionResult selection)
    {
        Each(selection.Candidates, candidate =>
        {
            Write(candidate.Factors);
            Write(candidate.Error);
            Values(candidate.FoldErrors.AsSpan());
            Optional(candidate.Jic);
            Optional(candidate.Bic);
        });
        Each(selection.Warnings, Warning);
        Write((int)selection.Estimator);
        Write(selection.EstimatorReason);
        Write(selection.NoFactorError);
        Optional(selection.NoFactorBic);
    }

    private void Extras(FitExtras extras)
    {
        Write(extras.Report);
        Write(extras.Diagnostics);
        Write(extras.M2);
        Optional(extras.FalseDiscoveryRate);
        Optional(extras.Draws);
    }

    private void Warning(FitWarning warning)
    {
        Write(warning.Code);
        Write(warning.Message);
        Write(warning.Advice);
    }

    private void Optional(double? number) => Write(number ?? double.NaN);

    private void Optional(string? text)
    {
        Write(text is not null);
        if (text is not null)
            Write(text);
    }

    private void Values<T>(ReadOnlySpan<T> values)
        where T : struct
    {
        Write(values.Length);
        OutStream.Write(MemoryMarshal.AsBytes(values));
    }

    private void Each<T>(IReadOnlyCollection<T> values, Action<T> write)
    {
        Write(values.Count);
        foreach (T value in values)
            write(value);
    }
}
