# A made-up module, small enough for quick tests: KCG047QV1AA-G700 cut down to 160 x 120.
format: 1
name: TEST-STN
maker: Test
description: Small STN for tests
spec_number: TEST-STN-SPEC
technology: stn
normally: black

geometry:
  width_px: 160
  height_px: 120
  dot_order: RGB
  dot_pitch_mm: 0.10
  row_pitch_mm: 0.30
  viewing_area_mm: {width: 50, height: 38}

interface: stn

timing:
  clock_mhz: {typ: 0.54, max: 10.00}
  frame_hz: {min: 70, typ: 75, max: 80}
  frame_lines: {typ: 120}
  clock_high_ns: 40
  clock_low_ns: 40
  data_setup_ns: 35
  data_hold_ns: 35
  load_high_ns: 50
  load_low_ns: 400
  load_cycle_ns: 500
  clock_to_load_ns: 60
  load_to_clock_ns: 80
  frame_setup_ns: 120
  frame_hold_ns: 30

supplies:
  logic:
    volts: {min: 3.0, typ: 3.3, max: 3.6}
    current_ma: {typ: 45, max: 68}
  backlight:
    volts: {typ: 12, assumed: true}
  vcont_volts: {min: 1.30, typ: 1.80, max: 2.30}

backlight:
  dimming: none

power_sequence:
  assumed: true
  logic_to_signals_ms: 20
  signals_to_display_ms: 50
  display_to_backlight_supply_ms: 200
  backlight_supply_to_enable_ms: 20
  off_to_on_ms: 1000

optical:
  spot_mm: 6.0
  rise_ms: {typ: 320, max: 420}
  fall_ms: {typ: 170, max: 270}
  contrast_ratio: {min: 15, typ: 30}
  brightness_cd_m2: {min: 140, typ: 200}
  brightness_at: average
  warm_up_min: 30
  chromaticity:
    red:   {x: {min: 0.48, typ: 0.53, max: 0.58}, y: {min: 0.29, typ: 0.34, max: 0.39}}
    green: {x: {min: 0.24, typ: 0.29, max: 0.34}, y: {min: 0.44, typ: 0.49, max: 0.54}}
    blue:  {x: {min: 0.11, typ: 0.16, max: 0.21}, y: {min: 0.09, typ: 0.14, max: 0.19}}
    white: {x: {min: 0.25, typ: 0.30, max: 0.35}, y: {min: 0.27, typ: 0.32, max: 0.37}}

lot:
  layout: YM-DD-V
  months: 123456789XYZ
  first_year: 2008
  last_year: 2013

warranty:
  incoming_inspection_months: 1
  months: 12
  from: shipment

standard:
  spec_number: TEST-STN-STANDARD
  judged_area: viewing
  dots_are_spots: true
  rules:
    - {title: Line defects, kinds: [line], allowed: 0}
    - {title: Mura, kinds: [mura], allowed: 0, otherwise: review}
  tables:
    - title: Pinhole, spot or foreign particle
      kinds: [spot, particle]
      rows:
        d <= 0.2: neglected
        0.2 < d <= 0.3: 5
        0.3 < d <= 0.5: 3
        0.5 < d: 0
    - title: Scratch or foreign particle (linear)
      kinds: [fibre]
      rows:
        W <= 0.03: neglected
        0.03 < W <= 0.1 and L <= 2.0: neglected
        0.03 < W <= 0.1 and 2.0 < L <= 4.0: 3
        0.03 < W <= 0.1 and 4.0 < L: 0
        0.1 < W: as particle
    - title: Contrast variation
      kinds: [contrast_variation]
      rows:
        d <= 0.5: neglected
        0.5 < d <= 0.7: 3
        0.7 < d: 0
    - title: Polarizer scratch
      kinds: [scratch]
      rows:
        W <= 0.1: neglected
        0.1 < W <= 0.3 and L <= 5.0: neglected
        0.1 < W <= 0.3 and 5.0 < L: 0
        0.3 < W: 0
    - title: Polarizer bubble or dent
      kinds: [bubble]
      rows:
        d <= 0.2: neglected
        0.2 < d <= 0.3: 5
        0.3 < d <= 0.5: 3
        0.5 < d: 0
