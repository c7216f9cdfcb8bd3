// The operations of a tape, as threaded code: each ends by jumping to the next.
//
// The including file defines EACH, which applies a macro to the eight registers
// of the accumulator and their offsets; the spare vector registers T and S; and
// the macros ABS, LESS and SELECT, which have no common spelling.
//
// SI is the operation, DI the registers, R8 the scalars and R9 the table.
// BX, CX and DX point to the operands a, b and c.

#define DISPATCH MOVL (SI), AX; MOVQ (R9)(AX*8), AX; JMP AX
#define NEXT ADDQ $16, SI; DISPATCH

#define WITH_A MOVL 4(SI), BX; ADDQ DI, BX
#define WITH_AB WITH_A; MOVL 8(SI), CX; ADDQ DI, CX
#define WITH_ABC WITH_AB; MOVL 12(SI), DX; ADDQ DI, DX
#define WITH_S MOVL 8(SI), CX; VBROADCASTSD (R8)(CX*1), S
#define WITH_NUMBER(bits) MOVQ $bits, AX; VMOVQ AX, X9; VBROADCASTSD X9, S

#define PRODUCT(at, x) VMOVUPD at(BX), x; VMULPD at(CX), x, x

#define LOAD(at, x) VMOVUPD at(BX), x
#define LOAD_SCALED(at, x) VMULPD at(BX), S, x
#define SPREAD(at, x) VMOVAPD S, x
#define STORE(at, x) VMOVUPD x, at(BX)
#define ADD(at, x) VADDPD at(BX), x, x
#define SUB(at, x) VSUBPD at(BX), x, x
#define MUL(at, x) VMULPD at(BX), x, x
#define DIV(at, x) VDIVPD at(BX), x, x
#define SCALE(at, x) VMULPD S, x, x
#define ADD_MUL(at, x) PRODUCT(at, T); VADDPD T, x, x
#define SUB_MUL(at, x) PRODUCT(at, T); VSUBPD T, x, x
#define ADD_MUL3(at, x) PRODUCT(at, T); VMULPD at(DX), T, T; VADDPD T, x, x
#define SUB_MUL3(at, x) PRODUCT(at, T); VMULPD at(DX), T, T; VSUBPD T, x, x
#define ADD_SCALED(at, x) VMULPD at(BX), S, T; VADDPD T, x, x
#define MIN(at, x) VMINPD at(BX), x, x
#define MAX(at, x) VMAXPD at(BX), x, x
#define SQRT(at, x) VSQRTPD x, x

#define OPERATION(index, name) \
	DATA table<>+(8*index)(SB)/8, $name<>(SB); \
	TEXT name<>(SB), NOSPLIT|NOFRAME, $0

OPERATION(0, end); VZEROUPPER; RET
OPERATION(1, load); WITH_A; EACH(LOAD); NEXT
OPERATION(2, loadMul); WITH_AB; EACH(PRODUCT); NEXT
OPERATION(3, loadScaled); WITH_A; WITH_S; EACH(LOAD_SCALED); NEXT
OPERATION(4, spread); WITH_S; EACH(SPREAD); NEXT
OPERATION(5, store); WITH_A; EACH(STORE); NEXT
OPERATION(6, add); WITH_A; EACH(ADD); NEXT
OPERATION(7, sub); WITH_A; EACH(SUB); NEXT
OPERATION(8, mul); WITH_A; EACH(MUL); NEXT
OPERATION(9, div); WITH_A; EACH(DIV); NEXT
OPERATION(10, scale); WITH_S; EACH(SCALE); NEXT
OPERATION(11, addMul); WITH_AB; EACH(ADD_MUL); NEXT
OPERATION(12, subMul); WITH_AB; EACH(SUB_MUL); NEXT
OPERATION(13, addMul3); WITH_ABC; EACH(ADD_MUL3); NEXT
OPERATION(14, subMul3); WITH_ABC; EACH(SUB_MUL3); NEXT
OPERATION(15, addScaled); WITH_A; WITH_S; EACH(ADD_SCALED); NEXT
OPERATION(16, min); WITH_A; EACH(MIN); NEXT
OPERATION(17, max); WITH_A; EACH(MAX); NEXT
OPERATION(18, abs); WITH_NUMBER(0x7fffffffffffffff); EACH(ABS); NEXT
OPERATION(19, sqrt); EACH(SQRT); NEXT
OPERATION(20, less); WITH_A; WITH_NUMBER(0x3ff0000000000000); EACH(LESS); NEXT
OPERATION(21, select); WITH_AB; VXORPD X9, X9, X9; EACH(SELECT); NEXT

GLOBL table<>(SB), RODATA|NOPTR, $(8*22)
