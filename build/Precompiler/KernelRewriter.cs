using Mono.Cecil;
using Mono.Cecil.Cil;

namespace Cjmle.Fast.Precompiler;

/// <summary>
/// Removes from a copy of an assembly what keeps its kernels from being precompiled for x86-64 with AVX2 and FMA.
/// No result changes by a bit.
/// </summary>
internal sealed class KernelRewriter(ModuleDefinition module)
{
    private const MethodImplAttributes Mark =
        (MethodImplAttributes)System.Reflection.MethodImplAttributes.AggressiveOptimization;

    /// <summary>Returns the methods that have lost their AggressiveOptimization, which the compiler skips.</summary>
    public List<MethodDefinition> Rewrite()
    {
        foreach (TypeDefinition type in module.GetTypes().Where(type => type.IsValueType))
            SpellOutDefaults(type);
        MethodDefinition[] methods = [.. module.GetTypes().SelectMany(type => type.Methods)];
        foreach (Instruction call in methods.SelectMany(Calls))
            call.Operand = AsInstruction((MethodReference)call.Operand);

        List<MethodDefinition> kernels = [.. methods.Where(method => IsMarked(method) && !NeedsJit(method, []))];
        foreach (MethodDefinition kernel in kernels)
            kernel.ImplAttributes &= ~Mark;
        return kernels;
    }

    private static bool IsMarked(MethodDefinition method) => method.ImplAttributes.HasFlag(Mark);

    private static IEnumerable<Instruction> Calls(MethodDefinition method) =>
        method.Body?.Instructions.Where(step => step.OpCode.Code is Code.Call or Code.Callvirt) ?? [];

    /// <summary>Where the JIT has one instruction for these, the compiler leaves a slow call.</summary>
    private static bool DependsOnProcessor(MethodReference method) =>
        method.DeclaringType.Namespace.StartsWith("System", StringComparison.Ordinal)
        && (method.Name.EndsWith("Estimate", StringComparison.Ordinal)
            || method.Name.EndsWith("Native", StringComparison.Ordinal));

    /// <summary>The instruction that the JIT would choose, where it is known here; else the method itself.</summary>
    private static MethodReference AsInstruction(MethodReference method)
    {
        if (!DependsOnProcessor(method))
            return method;
        TypeReference owner = method.DeclaringType;
        if (method.Name == "MultiplyAddEstimate")
            return Operation(owner, "FusedMultiplyAdd", method.ReturnType, operands: 3);
        string? instructionSet = owner.Name switch
        {
            "Vector128" => "Sse",
            "Vector256" => "Avx",
            "Vector512" => "Avx512F",
            _ => null,
        };
        if (instructionSet is null || method is not GenericInstanceMethod
            {
                Name: "MinNative" or "MaxNative", GenericArguments: [{ MetadataType: MetadataType.Single } lane],
            })
        {
            return method;
        }
        return Operation(
            new TypeReference(owner.Namespace + ".X86", instructionSet, owner.Module, owner.Scope), method.Name[..3],
            new GenericInstanceType(method.ReturnType.GetElementType()) { GenericArguments = { lane } }, operands: 2);
    }

    private static MethodReference Operation(TypeReference owner, string name, TypeReference operand, int operands)
    {
        var method = new MethodReference(name, operand, owner);
        for (int at = 0; at < operands; at++)
            method.Parameters.Add(new ParameterDefinition(operand));
        return method;
    }

    /// <summary>Whether such a call is left in a method, or in one that may be inlined into it.</summary>
    private bool NeedsJit(MethodDefinition method, HashSet<MethodDefinition> seen) =>
        seen.Add(method) && Calls(method).Select(call => (MethodReference)call.Operand).Any(
            callee => callee.DeclaringType.Scope != module
                ? DependsOnProcessor(callee)
                : callee.Resolve() is { } own && !IsMarked(own) && NeedsJit(own, seen));

    /// <summary>
    /// The compiler gives up on a call that lands on an interface's static default, so a struct gets its own copy of
    /// each constant that it inherits.
    /// </summary>
    private void SpellOutDefaults(TypeDefinition type)
    {
        foreach (TypeReference contract in type.Interfaces.Select(entry => entry.InterfaceType))
        {
            if (contract.Scope != module)
                continue;
            foreach (MethodDefinition inherited in contract.Resolve().Methods)
            {
                if (inherited is not { IsStatic: true, IsVirtual: true, HasParameters: false, HasBody: true }
                    || inherited is not { ReturnType.IsPrimitive: true, Body.Instructions: [var constant, _] }
                    || type.Methods.Any(own => own.Overrides.Any(slot => slot.Resolve() == inherited)))
                {
                    continue;
                }
                var copy = new MethodDefinition(
                    inherited.Name, MethodAttributes.Private | MethodAttributes.Static, inherited.ReturnType);
                Instruction load = Instruction.Create(OpCodes.Nop);
                (load.OpCode, load.Operand) = (constant.OpCode, constant.Operand);
                copy.Body.Instructions.Add(load);
                copy.Body.Instructions.Add(Instruction.Create(OpCodes.Ret));
                copy.Overrides.Add(new MethodReference(inherited.Name, inherited.ReturnType, contract));
                type.Methods.Add(copy);
            }
        }
    }
}
