{ Counts the letters of a text and draws them as bars. }
program Tally;
{$R+,I-}

uses Crt;

const
  Width = 60;
  Bell = ^G;
  Title: string[20] = 'Letters'#13#10;

type
  Letter = 'A'..'Z';
  PCounter = ^TCounter;
  TCounter = object
    constructor Init;
    procedure Add(C: Char); virtual;
    procedure Draw;
  private
    Counts: array[Letter] of LongInt;
    Most: LongInt;
  end;

(* The BIOS hides a cursor whose first line is { past } the cell. *)
procedure HideCursor; assembler;
asm
  mov ah, 01h
  mov cx, $2000 { start line 32 }
  int 10h
end;

constructor TCounter.Init;
begin
  FillChar(Counts, SizeOf(Counts), 0);
  Most := 1
end;

procedure TCounter.Add(C: Char);
begin
  C := UpCase(C);
  if C in ['A'..'Z'] then
  begin
    Inc(Counts[C]);
    if Counts[C] > Most then Most := Counts[C]
  end
end;

procedure TCounter.Draw;
var
  C: Letter;
  I: Integer;
begin
  for C := Low(Letter) to High(Letter) do
  begin
    Write(C, Counts[C] * 100.0 / Most:7:1, ' ');
    for I := 1 to Counts[C] * Width div Most do Write('#');
    WriteLn
  end
end;

var
  Counter: PCounter;
  C: Char;

begin
  HideCursor;
  Counter := New(PCounter, Init);
  repeat
    C := ReadKey;
    case C of
      #0: C := ReadKey;
      #1..#26: Write(Bell)
    else
      Counter^.Add(C)
    end
  until C = #27;
  Write(Title);
  Counter^.Draw;
  Dispose(Counter)
end.
