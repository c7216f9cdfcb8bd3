//go:build !purego

#include "textflag.h"

#define T Z8
#define S Z9
#define EACH(do) do(0, Z0); do(64, Z1); do(128, Z2); do(192, Z3); do(256, Z4); do(320, Z5); do(384, Z6); do(448, Z7)

#define ABS(at, x) VPANDQ S, x, x
#define LESS(at, x) VCMPPD $1, at(BX), x, K1; VMOVAPD.Z S, K1, x
#define SELECT(at, x) VCMPPD $4, S, x, K1; VMOVUPD at(CX), x; VMOVUPD at(BX), K1, x

#include "kernels_amd64.h"

TEXT ·runAVX512(SB), NOSPLIT|NOFRAME, $0-24
	MOVQ operations+0(FP), SI
	MOVQ lanes+8(FP), DI
	MOVQ scalars+16(FP), R8
	LEAQ table<>(SB), R9
	DISPATCH
