using System.Runtime.InteropServices;
using Cjmle.Fast.Analysis;
using static Cjmle.Fast.Native.Boundary;

namespace Cjmle.Fast.Native;

/// <summary>The fitting functions in include/cjmle.h.</summary>
internal static unsafe class FitExports
{
    [UnmanagedCallersOnly(EntryPoint = "cjmle_core_fit_options_init")]
    public static int InitializeOptions(CFitOptions* options, int size)
    {
        try
        {
            Require(options, nameof(options));
            FitArguments.SetDefaults(options, size);
            return Ok;
        }
        catch (Exception exception)
        {
            return Fail(exception);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "cjmle_core_fit")]
    public static int Fit(
        int people, int itemCount, long* offsets, int* items, sbyte* responses, CFitOptions* options, CModel** model,
        CFitResult** result)
    {
        try
        {
            // Its options are not the arguments of cjmle_run, which other messages in this process name.
            SettingNames.SpeakPlainlyHere(true);
            if (result is not null)
                *result = null;
            Require(model, nameof(model));
            *model = null;
            var arguments = new FitArguments(options, itemCount);
            FitOptions settings = arguments.ReadOptions();
            ResponseMatrix matrix = arguments.ReadResponses(people, offsets, items, responses);
            var open = new OpenChoices { Penalty = options->L1Folds != 0, Folds = options->L1Folds };
            settings = AutomaticChoices.Settle(matrix, settings, open).Options;
            FitResult fit = ItemFactorAnalysis.Fit(matrix, settings);
            if (result is not null)
            {
                *result = FitResults.Publish(
                    fit, arguments.Diagnose(matrix, fit),
                    arguments.DifRate is { } rate ? ItemFactorAnalysis.Dif(matrix, fit, rate) : null);
            }
            *model = ModelHandle.Publish(fit.Model);
            return Ok;
        }
        catch (Exception exception)
        {
            return Fail(exception);
        }
        finally
        {
            SettingNames.SpeakPlainlyHere(false);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "cjmle_core_fit_result_free")]
    public static int FreeResult(CFitResult* result)
    {
        try
        {
            FitResults.Free(result);
            return Ok;
        }
        catch (Exception exception)
        {
            return Fail(exception);
        }
    }
}
