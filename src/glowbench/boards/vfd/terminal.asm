; ------------------------------------------------------------------------------
; A terminal of twenty characters, for the wiring of AN-440.
;
; The host puts a code on L0-L6 and raises IN3. A pulse on D0 says that the code
; has been dealt with, and the host must then drop IN3 before it sends another.
;
;   020 to 07F   Stored at the cursor, which moves on.
;   08           Cursor forward.
;   0C           Cursor back.
;   0D           Clear, and cursor to the first character.
;
; Other codes do nothing. The cursor wraps around at both ends.
; ------------------------------------------------------------------------------

        .CHIP   424C

CURSOR  = 2,0                   ; The cursor's digit, from FIRST to LAST,
BANK    = 2,1                   ; and in the next cell its register, 0 or 2.
STATE   = 3,0
TAKEN   = 0                     ; This bit of STATE: the flag is an old one.

        CLRA
        JSR     PREPARE
        JSR     CLEAR
        LBI     STATE
        STII    0
        JMP     FRAME

FRAME_DONE = FRAME

; BETWEEN: take a code, if there is a new one. A quick host drops its flag and
; raises it again between two visits, so the drop is read from the latch of IN3.

        .PAGE   1
BETWEEN:
        LBI     STATE
        INIL
        COMP
        AISC    8               ; Skips unless the flag has dropped.
        RMB     TAKEN
        SKMBZ   TAKEN
        RET
        ININ
        AISC    8               ; Skips if the flag is up.
        RET
        SMB     TAKEN

        LBI     LOW
        INL
        RMB     3               ; L7 is no part of the code.
        X
        AISC    CONTROLS/16     ; Skips from 020 up, and otherwise points at
        JID                     ; the code's entry in CONTROLS.

        LDD     BANK            ; Read a printable code again, into the store.
        XABR
        LDD     CURSOR
        CAB
        INL
        X       1
        X
        RMB     3

FORWARD:
        LBI     CURSOR
        LD
        AISC    1
        JP      KEEP
        STII    FIRST           ; Off the end of one bank, into the other.
SWITCH: CLRA
        AISC    2
        XOR
KEEP:   X

DONE:   LBI     0,1             ; Acknowledge: D0 is high for three cycles.
        OBD
        LBI     0,0
        OBD
        RET

BACK:   LBI     CURSOR
        LD
        AISC    15-FIRST        ; Skips unless at the start of a bank.
        JP      BORROW
        AISC    FIRST           ; 15 in all, which is one less.
        JP      KEEP
BORROW: STII    LAST
        JP      SWITCH

RETURN: JSR     CLEAR
        JP      DONE

; CLEAR: fill the store with spaces, 020, and send the cursor home. The rows are
; written out because a loop would keep the host waiting for over 1 ms.

        .PAGE   2
CLEAR:  LBI     CURSOR
        STII    FIRST
        STII    0
        LBI     1,FIRST
        JSR     TWOS
        LBI     3,FIRST
        JSR     TWOS
        LBI     0,FIRST
        JSR     ZEROS
        LBI     2,FIRST
ZEROS:  STII    0
        STII    0
        STII    0
        STII    0
        STII    0
        STII    0
        STII    0
        STII    0
        STII    0
        STII    0
        RET

TWOS:   STII    2
        STII    2
        STII    2
        STII    2
        STII    2
        STII    2
        STII    2
        STII    2
        STII    2
        STII    2
        RET

        .=0E0
CONTROLS:
        .ADDR   DONE,    DONE, DONE, DONE, DONE, DONE,   DONE, DONE     ; 00
        .ADDR   FORWARD, DONE, DONE, DONE, BACK, RETURN, DONE, DONE     ; 08
        .ADDR   DONE,    DONE, DONE, DONE, DONE, DONE,   DONE, DONE     ; 010
        .ADDR   DONE,    DONE, DONE, DONE, DONE, DONE,   DONE, DONE     ; 018
