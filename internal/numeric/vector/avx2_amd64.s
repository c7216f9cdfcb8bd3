//go:build !purego

#include "textflag.h"

#define T Y8
#define S Y9
#define EACH(do) do(0, Y0); do(32, Y1); do(64, Y2); do(96, Y3); do(128, Y4); do(160, Y5); do(192, Y6); do(224, Y7)

#define ABS(at, x) VANDPD S, x, x
#define LESS(at, x) VCMPPD $1, at(BX), x, x; VANDPD S, x, x
#define SELECT(at, x) VCMPPD $4, S, x, x; VMOVUPD at(CX), T; VBLENDVPD x, at(BX), T, x

#include "kernels_amd64.h"

TEXT ·runAVX2(SB), NOSPLIT|NOFRAME, $0-24
	MOVQ operations+0(FP), SI
	MOVQ lanes+8(FP), DI
	MOVQ scalars+16(FP), R8
	LEAQ table<>(SB), R9
	DISPATCH
