using System.Runtime.InteropServices;
using Cjmle.Fast.Analysis;
using Cjmle.Fast.Data;
using Cjmle.Fast.Estimation;
using Cjmle.Fast.PostFit;

namespace Cjmle.Fast.IO;

/// <summary>Reads what <see cref="StateWriter"/> wrote. Arguments and members stand in the fields' order.</summary>
internal sealed class StateReader(byte[] fields) : BinaryReader(new MemoryStream(fields))
{
    /// <param name="bytes">A state.</param>
    /// <param name="name">How messages speak of it.</param>
    public static FitState Read(ReadOnlySpan<byte> bytes, string name)
    {
        (byte[] fields, double[] scores) = StateFrame.Unpack(bytes, name);
        using var reader = new StateReader(fields);
        try
        {
            FitRecord record = reader.Record(name);
            return reader.OptionalText() is { } structure
                ? new(record, structure, null)
                : new(record, null, new(
                    reader.Run(reader.Result(record, reader.Options(record), scores)), reader.Extras(),
                    (ItemModel?)reader.OptionalNumber()));
        }
        catch (Exception failure) when (failure is IOException or FormatException or InvalidInputException)
        {
            throw StateFrame.Damaged(name);
        }
    }

    private FitRecord Record(string name) => new(
        name, FactorModel.Load(new MemoryStream(Values<byte>())),
        new ModelForm(
            ReadBoolean(), ReadBoolean(), ReadBoolean(), ReadBoolean(), ReadBoolean(), ReadBoolean(), Each(ReadString)),
        ReadString(),
        ReadBoolean()
            ? new(ReadDouble(), ReadDouble(), ReadInt32(), ReadDouble(), ReadDouble(), ReadInt32(), ReadBoolean())
            : null);

    private FitOptions Options(FitRecord record) => new()
    {
        Factors = record.Model.Factors,
        Link = record.Model.Link,
        ItemModel = record.Model.ItemModel,
        EstimatesLowerAsymptotes = record.Form.EstimatesFloors,
        ItemPrior = (ItemPrior)ReadInt32(),
        Seed = ReadInt64(),
        ReferenceGroup = OptionalText(),
        LowerAsymptotes = Values<double>() is [_, ..] lower ? lower : null,
        UpperAsymptotes = Values<double>() is [_, ..] upper ? upper : null,
    };

    private FitResult Result(FitRecord record, FitOptions options, double[] scores)
    {
        FactorModel model = record.Model;
        int rows = scores.Length / model.Factors;
        ParameterMap map = ParameterMap.Exploratory(model) with { FreesFloors = record.Form.EstimatesFloors };
        return new FitResult
        {
            Solution = new Solution(model, new Matrix(rows, model.Factors, scores), map, [.. Values<bool>()])
            {
                Marginal = record.Likelihood is { } likelihood ? Marginal(likelihood, model.Factors) : null,
            },
            PersonIds = Each(ReadString) is [_, ..] ids ? ids : new NumberedNames("", rows),
            People = ReadInt64(),
            Responses = ReadInt64(),
            LogLikelihood = ReadDouble(),
            EstimatorReason = ReadString(),
            Trace = [.. Values<double>()],
            StopReason = (StopReason)ReadInt32(),
            Tolerance = ReadDouble(),
            PeopleOnBound = ReadInt64(),
            ItemsOnBound = ReadInt32(),
            Warnings = [.. Each(Warning)],
            Kernel = ReadString(),
            LinearAlgebra = ReadString(),
            Checksum = ReadUInt64(),
            DataPrint = record.Data,
            IsWeighted = record.Form.IsWeighted,
            Options = options,
        };
    }

    private MarginalSummary Marginal(FitLikelihood likelihood, int factors) => new()
    {
        LogLikelihood = likelihood.Value,
        Parameters = likelihood.Parameters,
        MonteCarloError = OptionalNumber(),
        Trace = [.. Values<double>()],
        People = ReadInt64(),
        Integration = ReadString(),
        Prior = new(Values<bool>(), Values<double>(), new Matrix(factors + 1, factors + 1, Values<double>())),
        RunawayItems = [.. Values<int>()],
        HasMergedFactors = ReadBoolean(),
    };

    private FitOutcome Run(FitResult fit) => new(
        ReadString(), ReadString(), Each(ReadString), fit, ReadBoolean() ? Selection() : null,
        Each(() => KeyValuePair.Create(ReadString(), ReadString())).ToDictionary())
    {
        Shape = new(ReadBoolean(), ReadBoolean(), OptionalText(), OptionalText()),
    };

    private SelectionResult Selection() => new([.. Each(Candidate)], [.. Each(Warning)])
    {
        Estimator = (Estimator)ReadInt32(),
        EstimatorReason = ReadString(),
        NoFactorError = ReadDouble(),
        NoFactorBic = OptionalNumber(),
    };

    private SelectionCandidate Candidate() =>
        new(ReadInt32(), ReadDouble(), [.. Values<double>()], OptionalNumber()) { Bic = OptionalNumber() };

    private FitExtras Extras() => new()
    {
        Report = ReadBoolean(),
        Diagnostics = ReadBoolean(),
        M2 = ReadBoolean(),
        FalseDiscoveryRate = OptionalNumber(),
        Draws = (int?)OptionalNumber(),
    };

    private FitWarning Warning() => new(ReadString(), $"{ReadString()}", ReadString());

    private double? OptionalNumber() => ReadDouble() is var number && !double.IsNaN(number) ? number : null;

    private string? OptionalText() => ReadBoolean() ? ReadString() : null;

    private int Count() =>
        ReadInt32() is var count && (uint)count <= BaseStream.Length ? count : throw new EndOfStreamException();

    private T[] Values<T>()
        where T : struct
    {
        var values = new T[Count()];
        BaseStream.ReadExactly(MemoryMarshal.AsBytes(values.AsSpan()));
        return values;
    }

    private T[] Each<T>(Func<T> read)
    {
        var values = new T[Count()];
        for (int at = 0; at < values.Length; at++)
            values[at] = read();
        return values;
    }
}
